package instruments

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"sheddaq/instruments/internal/mbus"
	"sheddaq/instruments/internal/wire"
)

// SerialPort is a port of this computer.
type SerialPort struct {
	Path string `json:"path"`
	// Stable lists the names that survive a reboot or a replugging. A cell file should use one.
	Stable []string `json:"stable,omitempty"`
}

// SerialPorts lists this computer's serial ports, and opens none.
func SerialPorts() ([]SerialPort, error) {
	paths, err := wire.SerialPorts()
	if err != nil {
		return nil, fmt.Errorf("listing serial ports: %w", err)
	}
	return withStableNames(paths, "/dev/serial"), nil
}

func withStableNames(paths []string, root string) []SerialPort {
	links, _ := filepath.Glob(filepath.Join(root, "by-*", "*")) // the pattern is well formed
	ports := []SerialPort{}
	for _, path := range slices.Sorted(slices.Values(paths)) {
		port := SerialPort{Path: path}
		for _, link := range links {
			if target, err := filepath.EvalSymlinks(link); err == nil && target == path {
				port.Stable = append(port.Stable, link)
			}
		}
		ports = append(ports, port)
	}
	return ports
}

// Found is a device that answered a scan.
type Found struct {
	Protocol Protocol `json:"protocol"`
	UnitID   *int     `json:"unit_id,omitempty"`
	// Model is what the device calls itself, where it says.
	Model string `json:"model,omitempty"`
}

// Discover asks each unit id on a link, with requests that only read. On a Modbus link it reads holding
// register 0, and takes an exception as an answer too. On any other it asks for an AK analyzer's
// concentration, a barometer's pressure and each ADAM module's name. tried is called after each id.
func Discover(ctx context.Context, config LinkConfig, ids []int, tried func()) ([]Found, error) {
	line := newLine(config, Options{Clock: systemClock{}})
	defer line.Close()
	if err := line.Send(nil); err != nil {
		return nil, fmt.Errorf("%s: %w", config, err)
	}
	var found []Found
	if !config.Kind.carriesModbus() {
		if single := discoverAlone(line); len(single) > 0 {
			return single, nil
		}
	}
	bus := config.bus(line)
	for _, id := range ids {
		if ctx.Err() != nil {
			return found, ctx.Err()
		}
		if config.Kind.carriesModbus() {
			found = append(found, discoverModbus(bus.Unit(byte(id)), id)...)
		} else if name, err := newADAMDriver(&DeviceConfig{UnitID: &id}, nil, line, new(string)).ask("$", "M"); err == nil {
			found = append(found, Found{ADAMASCII, &id, fmt.Sprintf("ADAM-%.8s", name)})
		}
		tried()
	}
	return found, nil
}

func discoverModbus(unit mbus.Unit, id int) []Found {
	var word [1]uint16
	err := unit.Read(mbus.ReadHolding, 0, word[:])
	if code, ok := errors.AsType[mbus.Exception](err); err != nil && (!ok || code >= 10) {
		return nil
	}
	found := Found{Protocol: Modbus, UnitID: &id}
	if unit.Read(mbus.ReadHolding, 210, word[:]) == nil && word[0]>>12 == 4 {
		found.Model = fmt.Sprintf("ADAM-%04X", word[0])
	}
	return []Found{found}
}

// discoverAlone looks for the devices that have a line to themselves.
func discoverAlone(line *wire.Line) []Found {
	// A Setra takes single letters as commands, so it is asked first, before any word could reach one.
	for _, protocol := range []Protocol{Setra, PTB330} {
		var r [1]Reading
		_ = line.Send([]byte("\r")) // ends any partial command from the last try; the poll reports an error
		barometer := barometerDriver{config: &DeviceConfig{Profile: Profile{Protocol: protocol}}, line: line}
		if barometer.poll(r[:]) == nil && r[0].Good() {
			return []Found{{Protocol: protocol}}
		}
	}
	for channel := range 2 {
		analyzer := akDriver{config: &DeviceConfig{Profile: Profile{Channel: channel}}, line: line}
		if _, err := analyzer.ask("AKON", ""); err == nil || refused(err) {
			return []Found{{Protocol: AK}}
		}
	}
	return nil
}
