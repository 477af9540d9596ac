// Package configs reads YAML files into checked settings, and holds the built-in device profiles, example cells
// and scenarios. Every error names the file, the line and what was expected.
package configs

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"
)

const (
	maxFileSize = 1 << 20
	maxNodes    = 200_000 // aliases can make a small file expand without end
)

// FileError is a mistake in a settings file.
type FileError struct {
	File    string
	Line    int
	Key     string
	Problem string
}

func (e *FileError) Error() string {
	if e.Key == "" {
		return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Problem)
	}
	return fmt.Sprintf("%s:%d: %s: %s", e.File, e.Line, e.Key, e.Problem)
}

// document is one parsed file.
type document struct {
	file    string
	root    *yaml.Node
	lines   map[string]int // by path, as far as it has been decoded
	visited int
}

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	text, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if len(text) > maxFileSize {
		return nil, fmt.Errorf("%s is larger than 1 MiB, so it is not a settings file", path)
	}
	return text, err
}

var yamlLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func parse(file string, text []byte) (*document, error) {
	// The YAML library reads UTF-8, and UTF-16 with a BOM. Anything else is taken as Notepad's "ANSI".
	if !utf8.Valid(text) && !bytes.HasPrefix(text, []byte{0xFF, 0xFE}) && !bytes.HasPrefix(text, []byte{0xFE, 0xFF}) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a meaning in it
	}
	d := &document{file: file, lines: map[string]int{}, root: &yaml.Node{Kind: yaml.MappingNode, Line: 1}}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for first := true; ; first = false {
		var top yaml.Node
		switch err := decoder.Decode(&top); {
		case errors.Is(err, io.EOF):
			return d, nil
		case err != nil:
			line := 1
			if m := yamlLine.FindStringSubmatch(err.Error()); m != nil && m[1] != "" {
				line, _ = strconv.Atoi(m[1]) // the pattern matched digits
			}
			return nil, &FileError{file, line, "", yamlLine.ReplaceAllString(err.Error(), "") + "; expected YAML, indented with spaces"}
		case top.Content[0].Tag == "!!null":
		case !first:
			return nil, &FileError{file, top.Line, "", "a second document starts here; expected one in each file"}
		default:
			d.root = top.Content[0]
		}
	}
}

// has reports whether the file states a setting.
func (d *document) has(path ...string) bool {
	_, ok := d.lines[strings.Join(path, ".")]
	return ok
}

// errorAt reports a problem on the line of a setting, or of the nearest one above it that the file has.
func (d *document) errorAt(problem string, path ...string) error {
	line := 1
	for n := len(path); n > 0; n-- {
		if found, ok := d.lines[strings.Join(path[:n], ".")]; ok {
			line = found
			break
		}
	}
	return &FileError{d.file, line, strings.Join(path, "."), problem}
}

// shorthand is a setting that can be written as one value in place of its long form.
type shorthand interface{ setShort(text string) error }

// decode lays a node over a value, keeping what the node does not mention.
func (d *document) decode(n *yaml.Node, v reflect.Value, path []string) error {
	d.visited++
	if d.visited > maxNodes || len(path) > 16 {
		return d.errorAt("the file's aliases expand too far", path...)
	}
	if n.Kind == yaml.AliasNode {
		return d.decode(n.Alias, v, path)
	}
	if n.Tag == "!!null" {
		if v.Kind() != reflect.Struct {
			v.SetZero()
		}
		return nil
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(n, v.Elem(), path)
	}
	return d.decodeValue(n, v, path)
}

// decodeValue is decode once aliases, nulls and pointers are resolved.
func (d *document) decodeValue(n *yaml.Node, v reflect.Value, path []string) error {
	short, hasShort := v.Addr().Interface().(shorthand)
	var err error
	switch {
	case n.Kind == yaml.ScalarNode && hasShort:
		err = short.setShort(n.Value)
	case n.Kind == yaml.MappingNode && takesKeys(v):
		return d.decodeMapping(n, v, path)
	case n.Kind == yaml.SequenceNode && (v.Kind() == reflect.Slice || v.Kind() == reflect.Array):
		return d.decodeList(n, v, path)
	case n.Kind == yaml.ScalarNode && v.Kind() == reflect.Slice:
		return d.decodeList(&yaml.Node{Content: []*yaml.Node{n}}, v, path)
	default:
		err = decodeScalar(n, v)
	}
	if err != nil {
		return d.errorAt(err.Error(), path...)
	}
	return nil
}

// takesKeys is false for a struct that is only ever written as text, such as a Date.
func takesKeys(v reflect.Value) bool {
	_, isText := v.Addr().Interface().(encoding.TextUnmarshaler)
	return v.Kind() == reflect.Map || (v.Kind() == reflect.Struct && (!isText || len(fieldsOf(v)) > 0))
}

func (d *document) decodeList(n *yaml.Node, v reflect.Value, path []string) error {
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(n.Content), len(n.Content)))
	} else if v.Len() != len(n.Content) {
		return d.errorAt(fmt.Sprintf("expected a list of %d values, with a point in each decimal", v.Len()), path...)
	}
	for i, item := range n.Content {
		at := append(slices.Clip(path), strconv.Itoa(i))
		d.lines[strings.Join(at, ".")] = item.Line
		if err := d.decode(item, v.Index(i), at); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) decodeMapping(n *yaml.Node, v reflect.Value, path []string) error {
	seen := map[string]bool{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		at := append(slices.Clip(path), key.Value)
		if v.Kind() == reflect.Struct {
			at[len(path)] = strings.ToLower(key.Value)
		}
		d.lines[strings.Join(at, ".")] = key.Line
		var err error
		switch {
		case seen[at[len(path)]]:
			err = d.errorAt("given twice", at...)
		case key.Tag == "!!merge":
			err = d.decode(value, v, path)
		case v.Kind() == reflect.Map:
			err = d.decodeEntry(key, value, v, at)
		default:
			err = d.decodeField(value, v, at)
		}
		if err != nil {
			return err
		}
		seen[at[len(path)]] = true
	}
	return nil
}

func (d *document) decodeField(value *yaml.Node, v reflect.Value, at []string) error {
	name, fields := at[len(at)-1], fieldsOf(v)
	if field, ok := fields[name]; ok {
		return d.decode(value, field, at)
	}
	if _, err := strconv.Atoi(name); err == nil {
		return d.errorAt("unknown key; if it is the end of a number, write decimals with a point, not a comma", at...)
	}
	return d.errorAt("unknown key; "+suggest(name, slices.Sorted(maps.Keys(fields))), at...)
}

// decodeEntry changes one entry of a map. A null removes it, so that a device can drop a part of its profile.
func (d *document) decodeEntry(key, value *yaml.Node, v reflect.Value, at []string) error {
	k, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	if err := decodeScalar(key, k); err != nil {
		return d.errorAt(err.Error(), at...)
	}
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	old := v.MapIndex(k)
	switch {
	case value.Tag == "!!null" && !old.IsValid():
		return d.errorAt("has no value; write decimals with a point, not a comma", at...)
	case value.Tag == "!!null":
		v.SetMapIndex(k, reflect.Value{})
		return nil
	case old.IsValid():
		item.Set(old)
	}
	err := d.decode(value, item, at)
	v.SetMapIndex(k, item)
	return err
}

func fieldsOf(v reflect.Value) map[string]reflect.Value {
	fields := map[string]reflect.Value{}
	for field, value := range v.Fields() {
		if name, option, _ := strings.Cut(field.Tag.Get("yaml"), ","); option == "inline" {
			maps.Copy(fields, fieldsOf(value))
		} else if name != "" {
			fields[name] = value
		}
	}
	return fields
}

// Checker is implemented by settings that validate themselves. If the error has a method Setting() (path []string,
// problem string), it is reported on that setting's line.
type Checker interface{ Check() error }

// Load lays a YAML file over settings, and checks them if they are a [Checker].
func Load[T any](path string, settings *T) error {
	text, err := readFile(path)
	if err != nil {
		return err
	}
	return Parse(path, text, settings)
}

// Parse is [Load] for text that has already been read.
func Parse[T any](file string, text []byte, settings *T) error {
	d, err := parse(file, text)
	if err != nil {
		return err
	}
	if err := d.decode(d.root, reflect.ValueOf(settings).Elem(), nil); err != nil {
		return err
	}
	if c, ok := reflect.ValueOf(settings).Interface().(Checker); ok {
		return d.locate(c.Check())
	}
	return nil
}

// locate gives a check's error its file and line. under is the path of the value that was checked.
func (d *document) locate(err error, under ...string) error {
	var located interface{ Setting() ([]string, string) }
	switch {
	case err == nil:
		return nil
	case errors.As(err, &located):
		path, problem := located.Setting()
		return d.errorAt(problem, slices.Concat(under, path)...)
	}
	return d.errorAt(err.Error(), under...)
}
