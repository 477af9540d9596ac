package probe

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/rehearsal"
	"sheddaq/instruments"
	"sheddaq/simulators"
)

// scanned reads the standard cell, simulated in memory, by a cell file with mistakes: pairs of right and wrong text.
func scanned(t *testing.T, trace io.Writer, mistakes ...string) Scan {
	t.Helper()
	bench, benchErr := rehearsal.NewBench("standard", simulators.DefaultScenario(), 1)
	text, textErr := configs.CellText("standard")
	cell, err := configs.ParseCell("cell.yaml", []byte(strings.NewReplacer(mistakes...).Replace(string(text))))
	if err := errors.Join(benchErr, textErr, err); err != nil {
		t.Fatal(err)
	}
	bench.Sim.Step()
	open := func(link instruments.LinkConfig) (instruments.Port, error) {
		isThisOne := func(name string) bool { return cell.Links[name].Endpoint() == link.Endpoint() }
		return rehearsal.Connect(bench.Sim.Lines()[slices.IndexFunc(cell.LinkNames(), isThisOne)])
	}
	clock := rehearsal.NewClock(time.Date(2026, 12, 21, 17, 0, 0, 0, time.UTC))
	p := New(cell, Options{Clock: clock, Open: open, Trace: trace})
	defer p.Close()
	return p.Scan(clock.Now())
}

func TestAGoodPointHasItsValueItsBytesAndItsChannel(t *testing.T) {
	baro := scanned(t, nil).Points["io.baro"]
	if baro.Value == nil || baro.Reason != "" || baro.Try != nil || baro.Address != "holding 100" {
		t.Fatalf("%+v", baro)
	}
	kPa := math.Float32frombits(uint32(baro.Raw[1])<<16 | uint32(baro.Raw[0]))
	if math.Abs(float64(kPa)-*baro.Value) > 1e-4 {
		t.Errorf("%g from %04X in the order CDAB", *baro.Value, baro.Raw)
	}
	var inHg float64
	_, err := fmt.Sscanf(baro.Channel, "baro = %g inHg", &inHg)
	if err != nil || math.Abs(inHg-*baro.Value/3.38639) > 1e-3 {
		t.Errorf("%g kPa is given as %q", *baro.Value, baro.Channel)
	}
}

func TestAnImplausibleValueComesWithWhatToTry(t *testing.T) {
	for _, c := range []struct{ point, right, wrong, reason, try string }{
		{"io.baro", "order: CDAB, unit: kPa", "order: DCBA, unit: kPa", "as baro, ", "order: CDAB"},
		{"io.air", "104, type: float32, order: CDAB", "105, type: float32, order: CDAB", "", "address: 104"},
	} {
		p := scanned(t, nil, c.right, c.wrong).Points[c.point]
		doubted := p.Reason != "" && strings.HasPrefix(p.Reason, c.reason)
		if !doubted || !strings.Contains(strings.Join(p.Try, ";"), c.try) {
			t.Errorf("%s: %+v", c.wrong, p)
		}
		if strings.Contains(p.Reason, "shed probe") {
			t.Errorf("the probe recommends itself: %s", p.Reason)
		}
	}
}

func TestASilentDeviceHasNoValueAndStopsNoOther(t *testing.T) {
	points := scanned(t, nil, "unit_id: 1, profile", "unit_id: 9, profile").Points
	wall := points["walls.ch0"]
	silent := wall.Value == nil && wall.Quality == instruments.NoReply
	if !silent || wall.Try != nil || !strings.Contains(wall.Reason, "unit 9") {
		t.Errorf("%+v", wall)
	}
	if hc := points["fid.hc"]; hc.Value == nil {
		t.Errorf("%+v", hc)
	}
}

func TestATraceShowsModbusInHexAndTextInQuotes(t *testing.T) {
	var trace strings.Builder
	scanned(t, &trace)
	for _, line := range []string{`bus > 01 0[34] `, `bus < 01 0[34] `, `fid > "\\x02 AKON`} {
		if !regexp.MustCompile("(?m)^" + line).MatchString(trace.String()) {
			t.Errorf("no line begins %s in:\n%s", line, &trace)
		}
	}
}

func TestWhatNoCellCanReadIsDoubted(t *testing.T) {
	for _, c := range []struct {
		value       float64
		unit        instruments.Unit
		implausible string
		worthTrying bool
	}{
		{-40, instruments.DegF, "", true},
		{-41, instruments.DegF, "temperature", false},
		{400, instruments.DegF, "", true},
		{205, instruments.DegC, "temperature", false}, // 401 °F
		{0.5, instruments.DegF, "", false},
		{300, instruments.InHg, "", true},
		{-301, instruments.InHg, "pressure", false},
		{-60, instruments.InH2O, "", true},
		{61, instruments.InH2O, "pressure", false},
		{0, "", "", true},
		{1e-10, "", "size", false},
		{-6e9, "", "size", false},
	} {
		got := ""
		if err := checkByUnit(c.value, c.unit); err != nil {
			got = strings.TrimPrefix(err.Error(), "not a plausible ")
		}
		if worth := valueCheck(checkByUnit).worthTrying(c.value, c.unit); got != c.implausible || worth != c.worthTrying {
			t.Errorf("%g %s: implausible %q, worth trying %t", c.value, c.unit, got, worth)
		}
	}
}
