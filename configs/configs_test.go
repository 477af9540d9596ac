package configs

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

func standard() string {
	text, _ := CellText("standard")
	return string(text)
}

func TestAWrongCellFileIsRefusedAtItsLine(t *testing.T) {
	for _, c := range []struct{ right, wrong, says string }{
		{"baud: 9600, parity", "buad: 9600, parity", "baud"},
		{"baud: 9600, parity", "baud: fast, parity", "number"},
		{"parity: none", "parity: nothing", "even"},
		{"timeout: 500ms", "timeout: 500", "500ms"},
		{"kind: modbus-tcp", "kind: modbus", "modbus-tcp"},
		{"kind: variable", "kind: bag", "fixed"},
		{"65: 1590", "65: -1590", "volume_ft3"},
		{"105: 1712", "105: 1172", "expected 1650 to"},
		{"name: shed1", "name: ../x", "name"},
		{"profile: adam-4118", "profile: adam4118", "adam-4118"},
		{"unit_id: 1, profile: adam-4118", "unit_id: 300, profile: adam-4118", "unit_id"},
		{"link: bus, unit_id", "link: buss, unit_id", "bus"},
		{"ak-fid, basis: carbon", "ak-fid", "carbon or propane"},
		{"address: 100, type: float32, order: CDAB", "address: 100, type: float32, order: CDBA", "CDAB"},
		{"unit: kPa", "unit: kPaa", "kPa"},
		{"scale: 0.01", "scale: 0,01", "dp"},
		{"wall_2: walls.ch1", "wall_2: walls.ch9", "ch0"},
		{"wall_2: walls.ch1", "wall_2: walls.ch0", "wall_1"},
		{"wall_2: walls.ch1", "wall_1: walls.ch1", "wall_1"},
		{"baro: io.baro", "baro: io.air", "baro"},
		{"purge: io.purge", "purge: walls.ch3", "purge"},
		{"propane: {orifice_g_per_min: 4}", "notify: {webhook: {url: 'https://example.com/secret'}}", "does not belong"},
		{"propane: {orifice_g_per_min: 4}", "propane: {orifice_g_per_min: 4}\nprocedure: {numbers: {temperature_max: -3}}", "temperature_max"},
	} {
		text := standard()
		line := 1 + strings.Count(text[:strings.Index(text, c.right)]+c.wrong, "\n")
		_, err := ParseCell("cell.yaml", []byte(strings.Replace(text, c.right, c.wrong, 1)))
		if err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("cell.yaml:%d:", line)) || !strings.Contains(err.Error(), c.says) || strings.Contains(err.Error(), "example.com") {
			t.Errorf("%s: %v; want line %d and %q", c.wrong, err, line, c.says)
		}
	}
}

func TestACellFileReadsAlikeHoweverItIsSaved(t *testing.T) {
	want, err := ParseCell("cell.yaml", []byte(standard()))
	if err != nil {
		t.Fatal(err)
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(standard())
	for _, text := range []string{"\ufeff" + standard(), wide, strings.ReplaceAll(standard(), "\n", "\r\n"), "# 65 \xB0F\n" + standard(),
		strings.NewReplacer("links:", "Links:", "modbus-rtu", "Modbus-RTU", "CDAB", "cdab", "kPa", "KPA").Replace(standard())} {
		got, err := ParseCell("cell.yaml", []byte(text))
		if err != nil {
			t.Fatalf("%.20q: %v", text, err)
		}
		if diff := cmp.Diff(want.Devices, got.Devices) + cmp.Diff(want.Links, got.Links); diff != "" {
			t.Error(diff)
		}
	}
}

func TestEachBuiltInProfileSaysWhatItWasCheckedAgainst(t *testing.T) {
	for _, name := range Profiles() {
		if p, err := LoadProfile(name, ""); err != nil || p.Description == "" || p.CheckedAgainst == "" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFolderHoldsCellsAndTheirOwnProfiles(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write("acme.yaml", "like: adam-4118\ndescription: our own\n")
	write("one.yaml", strings.Replace(standard(), "adam-4118", "acme", 1))
	if cells, err := LoadCells(dir); err != nil || len(cells) != 1 || cells[0].Devices["walls"].Description != "our own" {
		t.Fatal(cells, err)
	}
	write("two.yaml", strings.Replace(standard(), "shed1", "shed2", 1))
	if _, err := LoadCells(dir); err == nil || !strings.Contains(err.Error(), "both use the port") {
		t.Error(err)
	}
}

func TestAChannelIsScaledCalibratedAndPlausible(t *testing.T) {
	const loop = "dp: {point: walls.ch5, scale: {from: [4, 20], signal: mA, to: [-10, 10], unit: inH2O}}"
	for _, c := range []struct {
		role    Role
		channel string
		value   float64
		unit    instruments.Unit
		want    float64
	}{
		{DP, loop, 16, instruments.Milliamp, 5},
		{DP, loop, 0, instruments.Milliamp, math.NaN()},
		{DP, loop, 16, instruments.DegC, math.NaN()},
		{Wall1, "wall_1: {point: walls.ch0, calibration: {gain: 1.01, offset: -0.5}}", 40, instruments.DegC, 104*1.01 - 0.5},
		{Wall1, "wall_1: {point: walls.ch0, calibration: {unit: degC, table: [[20, 20.2], [40, 40.6]]}}", 30, instruments.DegC, 30.4*1.8 + 32},
		{Wall1, "wall_1: walls.ch0", 400, instruments.DegC, math.NaN()},
	} {
		before := map[Role]string{DP: "dp: io.dp", Wall1: "wall_1: walls.ch0"}[c.role]
		cell, err := ParseCell("cell.yaml", []byte(strings.Replace(standard(), before, c.channel, 1)))
		if err != nil {
			t.Fatal(err)
		}
		channel := cell.Channels[c.role]
		got := channel.Convert(instruments.Reading{Value: c.value, Unit: c.unit, Quality: instruments.Good})
		if got.Good() == math.IsNaN(c.want) || math.Abs(got.Value-c.want) > 1e-9 {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

func FuzzCellFile(f *testing.F) {
	for _, name := range ExampleCells() {
		text, _ := CellText(name)
		f.Add(text)
	}
	f.Add([]byte("links: &a {x: *a, <<: *a}\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		cell, err := ParseCell("cell.yaml", text)
		if _, ok := errors.AsType[*FileError](err); err != nil && !ok {
			t.Fatalf("%v names no file", err)
		} else if err != nil {
			return
		}
		for _, name := range cell.LinkNames() {
			instruments.NewLink(cell.Links[name], cell.DevicesOn(name), instruments.Options{Points: cell.PointsInUse()}).ScanTime(1)
		}
	})
}

func TestAProcedureThatIsSentWholeCannotBorrowABuiltInTitle(t *testing.T) {
	sent, _ := diurnal.NamedEdition("tp-902")
	builtInTitle := sent.Title
	sent.Name = "ours"
	if got, err := WholeProcedure(sent, ""); err != nil || got.Title == builtInTitle {
		t.Errorf("%+v, %v", got.Title, err)
	}
}

func TestTheAuditTrailIsGivenNoSecretOfACellFile(t *testing.T) {
	cell := Cell{File: "cell.yaml", Sources: Sources{"cell.yaml": []byte("control: {gain: 2}\nnotify: {webhook: 'https://example.com/secret'}")}}
	if got := cell.Values(); got["control.gain"] != "2" || !strings.HasPrefix(got["notify.webhook"], "(hidden") {
		t.Error(got)
	}
}
