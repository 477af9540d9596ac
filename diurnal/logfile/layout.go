package logfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// Layout is the [Options] that hold for all the files of one logger, in a form that can be saved.
type Layout struct {
	Columns  map[string]string `json:"columns,omitempty"`
	Units    map[string]string `json:"units,omitempty"`
	Scales   map[string]string `json:"scales,omitempty"`
	Dates    string            `json:"dates,omitempty"`
	Decimal  string            `json:"decimal,omitempty"`
	Sheet    string            `json:"sheet,omitempty"`
	Encoding string            `json:"encoding,omitempty"`
	Zone     string            `json:"zone,omitempty"`
}

// Under returns the options, with the layout filling in each one that is not set.
func (l Layout) Under(o Options) (_ Options, err error) {
	over := func(saved, given map[string]string) map[string]string {
		both := map[string]string{}
		maps.Copy(both, saved)
		maps.Copy(both, given)
		return both
	}
	o.Columns, o.Units, o.Scales = over(l.Columns, o.Columns), over(l.Units, o.Units), over(l.Scales, o.Scales)
	o.Dates, o.Decimal = cmp.Or(o.Dates, l.Dates), cmp.Or(o.Decimal, l.Decimal)
	o.Sheet, o.Encoding = cmp.Or(o.Sheet, l.Sheet), cmp.Or(o.Encoding, l.Encoding)
	if o.Zone == nil && l.Zone != "" {
		if o.Zone, err = time.LoadLocation(l.Zone); err != nil {
			return o, &diurnal.FieldError{Field: "zone", Problem: "expected a time zone such as America/Los_Angeles"}
		}
	}
	return o, o.check()
}

var layoutName = regexp.MustCompile(`^[\pL\pN][\pL\pN _-]*$`)

// LayoutFile returns the path of a named layout in a data folder.
func LayoutFile(data, name string) (string, error) {
	if !layoutName.MatchString(name) || utf8.RuneCountInString(name) > 60 {
		return "", &diurnal.FieldError{Field: "layout", Problem: "expected a name of letters, digits, spaces and hyphens"}
	}
	return filepath.Join(data, "layouts", name+".json"), nil
}

// Layouts lists the names of the layouts in a data folder.
func Layouts(data string) (names []string) {
	files, _ := filepath.Glob(filepath.Join(data, "layouts", "*.json")) // a folder name that is a bad pattern gives no layouts
	for _, file := range files {
		names = append(names, strings.TrimSuffix(filepath.Base(file), ".json"))
	}
	return names
}

// ReadLayout reads a layout from its JSON file.
func ReadLayout(path string) (l Layout, err error) {
	text, err := table.Load(path)
	if err != nil {
		return l, err
	}
	text, err = table.Decode(text)
	if err == nil {
		d := json.NewDecoder(bytes.NewReader(text))
		d.DisallowUnknownFields()
		err = d.Decode(&l)
	}
	if err != nil {
		return l, fmt.Errorf("%s is not a layout: %w", path, err)
	}
	return l, nil
}
