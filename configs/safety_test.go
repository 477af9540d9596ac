package configs

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sheddaq/instruments"
)

// withChannel is the standard cell with a channel more, and with two spare points for it.
func withChannel(channel string) (*Cell, error) {
	const last = "channels: # role: device.point\n"
	return ParseCell("cell.yaml", []byte(strings.Replace(standard(), last, "      number: {table: input, address: 0, type: int16, unit: '%'}\n"+
		"      contact: {table: discrete, address: 0}\n"+last+"  "+channel+"\n", 1)))
}

func TestADetectorAndAStopButtonAreInterlocks(t *testing.T) {
	for _, c := range []struct {
		channel string
		trips   bool
		unit    instruments.Unit
	}{
		{"lel: io.number", true, "%"},
		{"lel: io.contact", true, ""},
		{"lel: {point: walls.ch5, scale: {from: [4, 20], signal: mA, to: [0, 100], unit: '%'}}", true, "%"},
		{"emergency_stop: io.contact", true, ""},
		// A lab's own channels, which have the names of the roles.
		{"lel: {point: io.number, unit: '%'}", true, "%"},
		{"lel: {point: walls.ch5, unit: mA}", false, "mA"},
		{"lel: {point: io.contact, unit: ''}", false, ""},
		{"emergency_stop: {point: io.contact, unit: ''}", false, ""},
	} {
		cell, err := withChannel(c.channel)
		if err != nil {
			t.Fatal(err)
		}
		name, _, _ := strings.Cut(c.channel, ":")
		if channel := cell.Channels[Role(name)]; cell.Trips(Role(name)) != c.trips || channel.RecordUnit() != c.unit || string(channel.Column()) != name {
			t.Errorf("%s: %+v", c.channel, channel)
		}
	}
}

func TestASafetySettingCannotSwitchItsInterlockOff(t *testing.T) {
	for _, setting := range []string{"max_lel_pct: 26", "max_lel_pct: 0", "fid_blind_after: 3h", "fid_blind_after: 0s"} {
		key, _, _ := strings.Cut(setting, ":")
		if _, err := ParseCell("cell.yaml", []byte(standard()+"safety: {"+setting+"}\n")); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

func TestOverRangeIsThatOfTheQuantityAndNotOfItsSignal(t *testing.T) {
	milliamps := func(v float64) instruments.Reading {
		return instruments.Reading{Value: v, Unit: instruments.Milliamp, Quality: instruments.Good}
	}
	for _, c := range []struct {
		to      string
		reading instruments.Reading
		over    bool
	}{
		{"0, 100", milliamps(21), true},
		{"0, 100", milliamps(0), false},
		{"0, 100", instruments.Past(instruments.Top, ""), true},
		{"0, 100", instruments.Reading{Quality: instruments.Fault, Doubted: 21, Unit: instruments.Milliamp}, true},
		{"100, 0", milliamps(21), false},
		{"100, 0", milliamps(3), true},
		{"100, 0", instruments.Past(instruments.Top, ""), false},
		{"100, 0", instruments.Past(instruments.Bottom, ""), true},
	} {
		cell, err := withChannel("lel: {point: walls.ch5, scale: {from: [4, 20], signal: mA, to: [" + c.to + "], unit: '%'}}")
		if err != nil {
			t.Fatal(err)
		}
		channel := cell.Channels[LEL]
		if got := channel.Convert(c.reading); got.Good() || got.OverRange() != c.over {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

func TestOneBadCellFileKeepsNoOtherFromBeingMadeSafe(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"a.yaml": "name: [", "b.yaml": standard()} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if cells, err := LoadSoundCells(dir); len(cells) != 1 || err == nil || !strings.Contains(err.Error(), "a.yaml") {
		t.Error(cells, err)
	}
}

// systemd stops units in the reverse of their order, and runs ExecStopPost however the daemon ended.
func TestTheUnitMakesTheCellSafeWhileTheNetworkIsUp(t *testing.T) {
	text, err := os.ReadFile("service/shed.service")
	if err != nil {
		t.Fatal(err)
	}
	keys := map[string]string{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		keys[key] += " " + value + " "
	}
	_, folders, _ := strings.Cut(strings.Split(keys["ExecStart"], "$")[0], "shed serve")
	if !strings.Contains(keys["After"], " network.target ") || !strings.HasSuffix(keys["ExecStopPost"], "shed safe"+folders) {
		t.Errorf("After=%s\nExecStopPost=%s", keys["After"], keys["ExecStopPost"])
	}
}

func TestASafetyLimitCanOnlyBeTightened(t *testing.T) {
	text, _ := CellText("standard")
	load := func(more string) *Cell {
		c, err := ParseCell("cell.yaml", append(slices.Clip(text), more...))
		if err != nil {
			t.Fatal(err)
		}
		return c
	}
	loose := load("safety: {max_temp_f: 150, max_pressure_inh2o: 20, fid_blind_after: 2h}\nprocedure: {numbers: {concentration_max: 150000}}\n")
	if loose.Safety != load("").Safety || loose.VaporLimit() != 15000 || len(loose.Warnings) != 4 {
		t.Errorf("%+v, %q", loose.Safety, loose.Warnings)
	}
	tight := load("safety: {max_temp_f: 112}\nprocedure: {numbers: {concentration_max: 5000}}\n")
	if tight.Safety.MaxTempF != 112 || tight.VaporLimit() != 5000 || len(tight.Warnings) != 0 {
		t.Errorf("%+v, %q", tight.Safety, tight.Warnings)
	}
}
