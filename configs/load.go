package configs

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"sheddaq/instruments"
)

// LoadCell reads and checks a whole cell file.
func LoadCell(path string) (*Cell, error) {
	text, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return ParseCell(path, text)
}

// ParseCell is [LoadCell] for text that has already been read. The lab's own profiles are looked for beside file.
func ParseCell(file string, text []byte) (*Cell, error) {
	return parseCell(file, text, readFile)
}

// Sources holds the text of a cell file and of the lab's own profiles, by their paths from the cell file's folder.
type Sources map[string][]byte

// ParseCell reads a cell from the stored text and not from the disk. file is the path that the cell file would have.
func (s Sources) ParseCell(file string) (*Cell, error) {
	return parseCell(file, s[filepath.Base(file)], func(path string) ([]byte, error) {
		if text, ok := s[sourceName(file, path)]; ok {
			return text, nil
		}
		return nil, os.ErrNotExist
	})
}

func sourceName(cellFile, path string) string {
	name, _ := filepath.Rel(filepath.Dir(cellFile), path) // the path was made from that folder
	return filepath.ToSlash(name)
}

func parseCell(file string, text []byte, read fileReader) (*Cell, error) {
	c, d, err := parseWiring(file, text, read)
	if err != nil {
		return nil, err
	}
	if err := d.checkCell(c); err != nil {
		return nil, err
	}
	return c, nil
}

// LoadWiring reads a cell file that needs only links and devices, for use during commissioning.
func LoadWiring(path string) (*Cell, error) {
	text, err := readFile(path)
	if err != nil {
		return nil, err
	}
	c, _, err := parseWiring(path, text, readFile)
	return c, err
}

// LoadCells reads one cell file, or every cell file in a folder. It skips device profiles.
func LoadCells(path string) ([]*Cell, error) {
	cells, err := LoadSoundCells(path)
	if err != nil {
		return nil, err
	}
	return cells, nil
}

// LoadSoundCells is [LoadCells], except that one bad file does not stop the others. It returns the cells that it could
// read, and the errors of the rest.
func LoadSoundCells(path string) ([]*Cell, error) {
	files, err := CellFiles(path)
	if err != nil {
		return nil, err
	}
	var cells []*Cell
	var errs []error
	owners := map[string]string{}
	for _, file := range files {
		c, err := LoadCell(file)
		if err == nil {
			err = c.claim(owners)
		}
		errs = append(errs, err)
		if err == nil {
			cells = append(cells, c)
		}
	}
	return cells, errors.Join(errs...)
}

// CellFiles lists the cell files in a folder. Any other path is taken for one cell file.
func CellFiles(path string) ([]string, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return []string{path}, nil //nolint:nilerr // it is not a folder, and reading it as a file reports any problem
	}
	var files []string
	for _, e := range entries {
		file := filepath.Join(path, e.Name())
		ext := strings.ToLower(filepath.Ext(file))
		if (ext == ".yaml" || ext == ".yml") && e.Name()[0] != '.' && !isProfile(file) {
			files = append(files, file)
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no cell file (*.yaml); `shed init` writes one", path)
	}
	return files, nil
}

// CheckTogether fails if two of the cells have one name, or share a serial port.
func CheckTogether(cells []*Cell) error {
	owners := map[string]string{}
	for _, c := range cells {
		if err := c.claim(owners); err != nil {
			return err
		}
	}
	return nil
}

// claim records the cell's file as the owner of its name and serial ports. It fails if another file owns one.
func (c *Cell) claim(owners map[string]string) error {
	claims := []string{"the name " + strings.ToLower(c.Name)}
	for _, link := range c.Links {
		if link.Kind.OnSerialPort() {
			claims = append(claims, "the port "+realPort(link.Port))
		}
	}
	for _, claim := range claims {
		if other, taken := owners[claim]; taken {
			return fmt.Errorf("%s and %s both use %s", other, c.File, claim)
		}
		owners[claim] = c.File
	}
	return nil
}

// realPort is the device that a path leads to, since a port has several names.
func realPort(path string) string {
	if device, err := filepath.EvalSymlinks(path); err == nil && path != "" {
		return device
	}
	return path
}

// fingerprint sets Fingerprints and AccuracyStated. It hashes the decoded settings, so a change to a profile shows too.
func (d *document) fingerprint(c *Cell) {
	c.Fingerprints = map[string]string{}
	for key, field := range fieldsOf(reflect.ValueOf(c).Elem()) {
		text, _ := json.Marshal(field.Interface()) // fails for the enclosure, whose map has float keys
		if key == "enclosure" {
			text, _ = json.Marshal(c.Enclosure.Record())
		}
		c.Fingerprints[key] = fmt.Sprintf("%.4x", sha256.Sum256(text))
	}
	for key := range fieldsOf(reflect.ValueOf(&c.Accuracy).Elem()) {
		if d.has("accuracy", key) {
			c.AccuracyStated = append(c.AccuracyStated, key)
		}
	}
	slices.Sort(c.AccuracyStated)
}

func (d *document) warn(c *Cell, problem string, path ...string) {
	c.Warnings = append(c.Warnings, d.errorAt(problem, path...).Error())
}

func isProfile(file string) bool {
	text, err := readFile(file)
	if err != nil {
		return false
	}
	d, err := parse(file, text)
	return err == nil && child(d.root, "links") == nil &&
		(child(d.root, "points") != nil || child(d.root, "protocol") != nil || child(d.root, "like") != nil)
}

// child is the value of a key in a mapping, or nil.
func child(n *yaml.Node, key string) *yaml.Node {
	for n != nil && n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	for i := 0; n != nil && n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
		if strings.EqualFold(n.Content[i].Value, key) {
			return n.Content[i+1]
		}
	}
	return nil
}

var plainName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$`)

const plainNameRule = "expected up to 40 letters, digits, - and _"

func parseWiring(file string, text []byte, read fileReader) (*Cell, *document, error) {
	d, err := parse(file, text)
	if err != nil {
		return nil, nil, err
	}
	// Each device starts as its profile, so that what the cell file says is laid over it.
	c := defaultCell(file)
	c.Devices, c.Sources = map[string]instruments.DeviceConfig{}, Sources{filepath.Base(file): text}
	readAndKeep := func(path string) ([]byte, error) {
		text, err := read(path)
		if err == nil {
			c.Sources[sourceName(file, path)] = text
		}
		return text, err
	}
	if devices := child(d.root, "devices"); devices != nil && devices.Kind == yaml.MappingNode {
		for i := 0; i+1 < len(devices.Content); i += 2 {
			name, profile := devices.Content[i].Value, child(devices.Content[i+1], "profile")
			if profile == nil {
				continue
			}
			p, err := loadProfile(profile.Value, filepath.Dir(file), readAndKeep)
			if unknown, ok := err.(unknownProfile); ok { //nolint:errorlint // a wrapped one is about another profile
				return nil, nil, &FileError{file, profile.Line, "devices." + name + ".profile", string(unknown)}
			} else if err != nil {
				return nil, nil, err
			}
			c.Devices[name] = instruments.DeviceConfig{Profile: p}
		}
	}
	if err := d.decode(d.root, reflect.ValueOf(c).Elem(), nil); err != nil {
		return nil, nil, err
	}
	c.Control.omitted = d.omittedControl()
	d.fingerprint(c)
	for _, check := range []func(*Cell) error{d.checkLinks, d.checkDevices, d.checkChannels} {
		if err := check(c); err != nil {
			return nil, nil, err
		}
	}
	return c, d, nil
}

func (d *document) checkLinks(c *Cell) error {
	if len(c.Links) == 0 {
		return d.errorAt("missing; expected at least one serial port or socket", "links")
	}
	users := map[string]string{}
	for _, name := range c.LinkNames() {
		link := c.Links[name]
		if err := link.Check(); err != nil {
			return d.locate(err, "links", name)
		}
		if !plainName.MatchString(name) {
			return d.errorAt(plainNameRule, "links", name)
		}
		endpoint := realPort(link.Port) + link.Address
		if other, taken := users[endpoint]; taken {
			endpoint = c.Links[other].Endpoint()
			if endpoint != link.Endpoint() {
				endpoint += ", which is the same `port` as " + link.Port
			}
			return d.errorAt(fmt.Sprintf("link %s already uses %s; put both links' devices on one", other, endpoint), "links", name)
		}
		for _, unused := range link.Unused() {
			d.warn(c, unused.Problem, "links", name, unused.Path[0])
		}
		c.Links[name], users[endpoint] = link, name
	}
	return nil
}

func (d *document) checkDevices(c *Cell) error {
	if len(c.Devices) == 0 {
		return d.errorAt("missing; expected at least one device", "devices")
	}
	users := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(c.Devices)) {
		device := c.Devices[name]
		link, ok := c.Links[device.Link]
		switch {
		case !plainName.MatchString(name):
			return d.errorAt(plainNameRule, "devices", name)
		case !ok:
			problem := fmt.Sprintf("no link is called %q; %s", device.Link, suggest(device.Link, c.LinkNames()))
			return d.errorAt(problem, "devices", name, "link")
		}
		if err := device.Check(link); err != nil {
			return d.locate(err, "devices", name)
		}
		address := fmt.Sprint(device.Link, " channel ", device.Channel)
		d.warnOfUnused(c, name, device)
		if device.Protocol == instruments.Text {
			address = fmt.Sprintf("%s, asked %q with %v", device.Link, device.Text.Request, device.With)
		} else if device.UnitID != nil {
			address = fmt.Sprint(device.Link, " unit ", *device.UnitID)
		}
		if other, taken := users[address]; taken && link.Kind != instruments.ModbusTCP {
			return d.errorAt(fmt.Sprintf("device %s already is %s", other, address), "devices", name, "unit_id")
		}
		c.Devices[name], users[address] = device, name
	}
	return nil
}

// warnOfUnused warns of a device's settings that have no effect. It skips those from a built-in profile, which may
// inherit them from the same model's profile for another protocol.
func (d *document) warnOfUnused(c *Cell, name string, device instruments.DeviceConfig) {
	file, _, _ := ProfileText(device.ProfileName, filepath.Dir(d.file))
	for _, unused := range device.Unused() {
		path := append([]string{"devices", name}, unused.Path...)
		if d.has(path...) || filepath.Ext(file) == ".yaml" {
			d.warn(c, unused.Problem, path...)
		}
	}
}
