package configs

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
	_ "time/tzdata" // a zone must be known on a computer with no zone files

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Lab is the file lab.yaml of a data folder: what is the same for all of its cells. Every key is optional.
type Lab struct {
	diurnal.Lab `yaml:",inline"`
	// Logo is a PNG or JPEG file. Font is a font file, for letters that the report's built-in font lacks.
	Logo string `yaml:"logo"`
	Font string `yaml:"font"`
	// Reports is a folder that each issued report is dropped into.
	Reports string `yaml:"reports"`
	// OnlyReviewersDecide keeps an operator from accepting a deviation, and from deciding a finding.
	OnlyReviewersDecide bool `yaml:"only_reviewers_decide"`
	// ApproverIsNotOperator keeps whoever ran a test from approving it.
	ApproverIsNotOperator bool `yaml:"approver_is_not_operator"`

	dir string
}

// LoadLab reads a data folder's lab.yaml. With no file, or no zone in it, the lab is in this computer's time zone.
func LoadLab(data string) (Lab, error) {
	lab := Lab{dir: data}
	err := Load(filepath.Join(data, "lab.yaml"), &lab)
	if lab.Zone == "" {
		lab.Zone = localZone()
	}
	if errors.Is(err, os.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		err = nil
	}
	return lab, err
}

// localZone is the name of this computer's time zone, or empty if the system does not give one.
func localZone() string {
	name, set := os.LookupEnv("TZ")
	if !set {
		name, _ = os.Readlink("/etc/localtime")
	}
	name = strings.TrimPrefix(name, ":")
	if _, after, found := strings.Cut(name, "zoneinfo/"); found {
		name = after
	}
	if _, err := time.LoadLocation(name); err != nil {
		return ""
	}
	return name
}

// Check implements [Checker]. It also resolves relative paths against the data folder.
func (l *Lab) Check() error {
	bad := func(key, problem string) error {
		return &instruments.SettingError{Path: []string{key}, Problem: problem}
	}
	l.Address = strings.Join(strings.FieldsFunc(l.Address, func(r rune) bool { return r == '\n' || r == '\r' }), ", ")
	if _, err := time.LoadLocation(l.Zone); err != nil {
		return bad("zone", "expected a time zone such as America/Los_Angeles")
	}
	for key, path := range map[string]*string{"logo": &l.Logo, "font": &l.Font, "reports": &l.Reports} {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(l.dir, *path)
		}
		if _, err := os.Stat(*path); *path != "" && key != "reports" && err != nil {
			return bad(key, err.Error())
		}
	}
	return errors.Join(diurnal.CheckText("name", l.Name), diurnal.CheckText("address", l.Address))
}
