package configs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"sheddaq/diurnal"
)

// procedureFile is a procedure as it is written: it may start from a built-in one.
type procedureFile struct {
	Like            string `yaml:"like"`
	diurnal.Edition `yaml:",inline"`
}

// Procedures lists the built-in procedures, and then those in the data folder's procedures folder.
func Procedures(data string) []string {
	names := diurnal.Editions()
	files, _ := os.ReadDir(filepath.Join(data, "procedures")) // there may be none
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), ".yaml"); ok && data != "" && diurnal.EditionText(name) == nil {
			names = append(names, name)
		}
	}
	return names
}

// ProcedureText reads a built-in procedure, or one from the data folder.
func ProcedureText(name, data string) (file string, text []byte, err error) {
	if text := diurnal.EditionText(name); text != nil {
		return "built-in procedure " + name, text, nil
	}
	file = filepath.Join(data, "procedures", filepath.Base(name)+".yaml")
	text, err = readFile(file)
	if errors.Is(err, os.ErrNotExist) || data == "" {
		problem := fmt.Sprintf("none is called %q; %s", name, suggest(name, Procedures(data)))
		return "", nil, &diurnal.FieldError{Field: "procedure", Problem: problem}
	}
	return file, text, err
}

// LoadProcedure reads a procedure file.
func LoadProcedure(file string) (*diurnal.Edition, error) {
	text, err := readFile(file)
	if err != nil {
		return nil, err
	}
	return ParseProcedure(file, text)
}

// NamedProcedure reads a built-in procedure, or one from the data folder.
func NamedProcedure(name, data string) (*diurnal.Edition, error) {
	file, text, err := ProcedureText(name, data)
	if err != nil {
		return nil, err
	}
	return ParseProcedure(file, text)
}

// ParseProcedure is [LoadProcedure] for text that has already been read.
func ParseProcedure(file string, text []byte) (*diurnal.Edition, error) {
	d, err := parse(file, text)
	if err != nil {
		return nil, err
	}
	original, _ := diurnal.NamedEdition(diurnal.Editions()[0])
	p := procedureFile{Edition: diurnal.Edition{Numbers: original.Numbers}}
	if like := child(d.root, "like"); like != nil {
		base, builtIn := diurnal.NamedEdition(like.Value)
		if !builtIn {
			return nil, &FileError{file, like.Line, "like", suggest(like.Value, diurnal.Editions())}
		}
		p.Edition = *base
		p.Name, p.Title, p.Date = "", "", ""
	}
	if err := d.decode(d.root, reflect.ValueOf(&p).Elem(), nil); err != nil {
		return nil, err
	}
	e := &p.Edition
	renameIfEdited(e, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	if bad, ok := errors.AsType[*diurnal.FieldError](e.Check()); ok {
		return nil, d.errorAt(bad.Problem, strings.Split(bad.Field, ".")...)
	}
	return e, nil
}

// renameIfEdited renames an edited copy of a built-in procedure or temperature profile, so that it cannot be mistaken for
// the original.
func renameIfEdited(e *diurnal.Edition, stem string) {
	if e.Differs() {
		if diurnal.EditionText(stem) != nil {
			stem += "-edited"
		}
		e.Name = stem
	}
	for _, name := range diurnal.Editions() {
		if own, _ := diurnal.NamedEdition(name); name != e.Name {
			if own.Title == e.Title {
				e.Title = fmt.Sprintf("%s, the lab's own edition, made from %s", e.Name, name)
			}
			if own.Profile.Name == e.Profile.Name && !reflect.DeepEqual(own.Profile, e.Profile) {
				e.Profile.Name = e.Name
			}
		}
	}
}

// WholeProcedure loads a procedure that is given only by name. One that is given whole loses a title that is not its own.
func WholeProcedure(given *diurnal.Edition, data string) (*diurnal.Edition, error) {
	switch {
	case given == nil, given.Differs() && !given.NameAlone(): // a test refuses the name of a built-in one
		return given, nil
	case given.NameAlone():
		return NamedProcedure(given.Name, data)
	}
	own := *given
	renameIfEdited(&own, own.Name)
	return &own, nil
}
