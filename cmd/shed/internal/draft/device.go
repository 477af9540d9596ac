package draft

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sheddaq/cmd/shed/internal/busscan"
	"sheddaq/configs"
	"sheddaq/instruments"
)

// device is an answer in the [DeviceForm].
type device struct {
	link  instruments.LinkConfig
	unit  int
	basis string
}

type namedLink struct {
	Name string
	instruments.LinkConfig
}

func (c *cell) addDevice(name string, parts []string) error {
	if len(parts) < 2 {
		return errors.New("expected PROFILE,PORT, such as adam-4118,/dev/ttyUSB0,unit=1")
	}
	profileName, where, options := parts[0], parts[1], parts[2:]
	profile, err := configs.LoadProfile(profileName, ".")
	if err != nil {
		return err
	}
	d := device{link: linkFor(profile.Protocol, where)}
	c.Simulated = c.Simulated || isSimulated(d.link.Port)
	for _, option := range options {
		if err := d.set(option); err != nil {
			return err
		}
	}
	keys, err := d.keysFor(profile.Protocol)
	if err != nil {
		return err
	}
	linkName, err := c.addLink(name, d.link)
	if err != nil {
		return err
	}
	c.Devices[name] = fmt.Sprintf("{link: %s, profile: %q%s}", linkName, profileName, keys)
	return nil
}

// isSimulated reports whether a port belongs to `shed sim`, which leaves a cell file beside its ports.
func isSimulated(port string) bool {
	if port == "" {
		return false
	}
	beside, err := configs.LoadWiring(filepath.Join(filepath.Dir(port), "cell.yaml"))
	return err == nil && beside.Simulated
}

func (d *device) set(option string) (err error) {
	key, value, _ := strings.Cut(option, "=")
	switch key {
	case "unit", "unit_id":
		d.unit, err = strconv.Atoi(value)
	case "baud":
		d.link.Baud, err = strconv.Atoi(value)
	case "data_bits":
		d.link.DataBits, err = strconv.Atoi(value)
	case "parity":
		d.link.Parity = value
	case "kind":
		d.link.Kind = instruments.LinkKind(value)
	case "basis":
		d.basis = value
	default:
		return fmt.Errorf("found %q; expected unit=, baud=, parity=, data_bits=, kind= or basis=", option)
	}
	if err != nil {
		return fmt.Errorf("%s: expected a whole number", key)
	}
	return nil
}

// keysFor is the YAML that a device of that protocol needs after its link and its profile.
func (d *device) keysFor(protocol instruments.Protocol) (string, error) {
	switch protocol {
	case instruments.PTB330, instruments.Setra:
		return "", nil
	case instruments.AK:
		if d.basis != "carbon" && d.basis != "propane" {
			return "", errors.New("add basis=carbon or basis=propane, as the FID's display reads: " +
				"they differ by a factor of 3")
		}
		return ", basis: " + d.basis, nil
	}
	if d.unit < 1 {
		return "", errors.New("add the device's unit id, as in unit=1")
	}
	return fmt.Sprint(", unit_id: ", d.unit), nil
}

func linkFor(protocol instruments.Protocol, where string) instruments.LinkConfig {
	modbus, socket := protocol == "" || protocol == instruments.Modbus, busscan.IsAddress(where)
	switch {
	case socket && modbus:
		return instruments.LinkConfig{Kind: instruments.ModbusTCP, Address: where}
	case socket:
		return instruments.LinkConfig{Kind: instruments.TCP, Address: where}
	case modbus:
		return instruments.LinkConfig{Kind: instruments.ModbusRTU, Port: where}
	}
	return instruments.LinkConfig{Kind: instruments.Serial, Port: where}
}

// addLink lets devices on one port share a link, whose settings any one of them may give.
func (c *cell) addLink(device string, link instruments.LinkConfig) (name string, err error) {
	withDefaults := link // Check fills in defaults, which must not count as given settings
	if err := withDefaults.Check(); err != nil {
		return "", err
	}
	i := slices.IndexFunc(c.Links, func(l namedLink) bool { return l.Endpoint() == link.Endpoint() })
	if i < 0 {
		name = device
		if link.Kind == instruments.ModbusRTU {
			name = fmt.Sprint("bus", len(c.Links)+1)
		}
		c.Links = append(c.Links, namedLink{name, link})
		return name, nil
	}
	shared := &c.Links[i]
	agree := merge(&shared.Baud, link.Baud) &&
		merge(&shared.Parity, link.Parity) &&
		merge(&shared.DataBits, link.DataBits)
	if !agree {
		return "", fmt.Errorf("the devices on %s must have the same line settings", link.Endpoint())
	}
	return shared.Name, nil
}

// merge sets *into to v if it is unset. It reports false if both are set and they differ.
func merge[T comparable](into *T, v T) (agrees bool) {
	var none T
	if *into == none {
		*into = v
	}
	return v == none || v == *into
}
