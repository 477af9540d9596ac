package configs

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"sheddaq/instruments"
)

//go:embed profiles cells scenarios
var builtIn embed.FS

func builtInNames(folder string) []string {
	entries, _ := fs.ReadDir(builtIn, folder) // the folders are compiled in
	var names []string
	for _, e := range entries {
		names = append(names, strings.TrimSuffix(e.Name(), ".yaml"))
	}
	return names
}

// Profiles lists the built-in device profiles.
func Profiles() []string { return builtInNames("profiles") }

// profileFile is a profile as it is written: it may start from another.
type profileFile struct {
	Like                string `yaml:"like"`
	instruments.Profile `yaml:",inline"`
}

type unknownProfile string

func (u unknownProfile) Error() string { return string(u) }

// ProfileText returns a profile's file: the built-in one, or else NAME.yaml in dir or dir/profiles.
func ProfileText(name, dir string) (file string, text []byte, err error) {
	return profileText(name, dir, readFile)
}

type fileReader func(path string) ([]byte, error)

func profileText(name, dir string, read fileReader) (file string, text []byte, err error) {
	name = strings.TrimSuffix(name, ".yaml")
	known := Profiles()
	if text, err := builtIn.ReadFile("profiles/" + strings.ReplaceAll(strings.ToLower(name), "+", "p") + ".yaml"); err == nil {
		return "built-in profile " + name, text, nil
	}
	for _, folder := range []string{dir, filepath.Join(dir, "profiles")} {
		file = filepath.Join(folder, name+".yaml")
		text, err = read(file)
		if !errors.Is(err, os.ErrNotExist) {
			return file, text, err
		}
		others, _ := filepath.Glob(filepath.Join(folder, "*.yaml")) // an error only means fewer suggestions
		for _, other := range others {
			if isProfile(other) {
				known = append(known, strings.TrimSuffix(filepath.Base(other), ".yaml"))
			}
		}
	}
	return "", nil, unknownProfile(fmt.Sprintf("no profile is called %q, built in or as %s.yaml beside the cell file; %s",
		name, name, suggest(name, known)))
}

// LoadProfile reads a profile. dir is the folder of the cell file.
func LoadProfile(name, dir string) (instruments.Profile, error) {
	return loadProfile(name, dir, readFile)
}

func loadProfile(name, dir string, read fileReader) (instruments.Profile, error) {
	var p profileFile
	d, err := p.load(name, dir, 0, read)
	if err != nil {
		return p.Profile, err
	}
	// Check the profile now, so that a mistake is reported in its own file. Check fills in defaults, so it gets a second
	// copy: the device must still be able to choose them.
	var trial profileFile
	// The other protocols, and a profile with no points, are checked only as part of a device.
	kinds := map[instruments.Protocol]instruments.LinkKind{"": instruments.ModbusRTU,
		instruments.Modbus: instruments.ModbusRTU, instruments.Text: instruments.Serial}
	_, err = trial.load(name, dir, 0, read)
	if err != nil || kinds[trial.Protocol] == "" || len(trial.Points) == 0 {
		return p.Profile, err
	}
	device := instruments.DeviceConfig{UnitID: new(1), Profile: trial.Profile}
	err = device.Check(instruments.LinkConfig{Kind: kinds[trial.Protocol]})
	if bad, ok := errors.AsType[*instruments.SettingError](err); ok && bad.Path[0] == "with" { // the cell file may supply `with`
		err = nil
	}
	return p.Profile, d.locate(err)
}

// load reads the profile that `like` names, if any, and then lays this one over it. depth counts the `like`s followed.
func (p *profileFile) load(name, dir string, depth int, read fileReader) (*document, error) {
	file, text, err := profileText(name, dir, read)
	if err != nil {
		return nil, err
	}
	d, err := parse(file, text)
	if err != nil {
		return nil, err
	}
	if like := child(d.root, "like"); like != nil {
		if depth == 4 {
			return nil, &FileError{file, like.Line, "like", "the profiles refer to each other in a circle, or more than four deep"}
		}
		if _, err := p.load(like.Value, dir, depth+1, read); err != nil {
			return nil, &FileError{file, like.Line, "like", err.Error()}
		}
	}
	return d, d.decode(d.root, reflect.ValueOf(p).Elem(), nil)
}
