package checkout

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// bench is a cell with a purge, a heater, a door switch and an FID of 300 ppmC. Its zero value is sound.
type bench struct {
	// works says what each relay is really wired to, where that is not its own role.
	works                                      map[configs.Role]configs.Role
	doorInverted, heaterDead, heaterBypassed   bool
	gasesCrossed, surfaceIsWall1, operatorAway bool
	fidGainError, wall2OffsetF                 float64

	doorOpen bool
	riseF    float64
	want     signal.Want
}

func (b *bench) relays() map[configs.Role]bool {
	return map[configs.Role]bool{configs.Purge: b.want.Purge, configs.Heater: b.want.Heater}
}

func (b *bench) scan(tick time.Duration) (*signal.Seen, *fid.View) {
	seen := &signal.Seen{Tick: tick}
	set := func(role configs.Role, v float64) {
		seen.Set(role, instruments.Reading{Value: v, Quality: instruments.Good})
	}
	wall1, surface := 70+b.riseF, 70+b.riseF
	if b.want.SetPoint > 0 && (b.want.Heater || b.heaterBypassed) && !b.heaterDead {
		b.riseF, surface = b.riseF+0.02, surface+10
	}
	if b.surfaceIsWall1 {
		wall1, surface = surface, wall1
	}
	set(configs.Wall1, wall1)
	set(configs.Wall2, 70+b.riseF+b.wall2OffsetF)
	set(configs.Surface, surface)
	set(configs.SetPoint, float64(b.want.SetPoint))
	set(configs.Door, signal.Level(b.doorOpen != b.doorInverted))
	for role, on := range b.relays() {
		set(role, signal.Level(on))
	}
	gases := []float64{2, 0, 270}
	if b.gasesCrossed {
		gases = []float64{2, 270, 0}
	}
	set(configs.HC, gases[b.want.Gas]*(1+b.fidGainError))
	view := &fid.View{Air: seen.Reading(configs.HC), Signal: seen.Reading(configs.HC), SwitchesGas: true,
		Ranges: fid.Ranges{Listed: []configs.FIDRange{{FullScale: 300, SpanGas: 270}}}}
	view.Flows[b.want.Gas] = true
	return seen, view
}

// answer is what a person at the cell would do and say.
func (b *bench) answer(p *Prompt) map[string]float64 {
	values := map[string]float64{}
	switch p.Name {
	case "checkout_open", "checkout_close":
		b.doorOpen = p.Name == "checkout_open"
	case "checkout_bottle":
		values["propane_ppm"] = 90
	case "checkout_relays":
		for role, on := range b.relays() {
			if other, miswired := b.works[role]; miswired {
				role = other
			}
			if on && role != "" {
				values[string(role)] = 1
			}
		}
	}
	return values
}

// faults runs a whole checkout.
func (b *bench) faults(t *testing.T) (text string) {
	cell := &configs.Cell{}
	cell.Safety.MaxTempF, cell.FID.Settle = 120, 10*time.Second
	c := New(cell, 0)
	for tick, done := time.Second, false; !done; tick += time.Second {
		b.want, done = c.Next(b.scan(tick))
		if p := c.Prompt(); p != nil && !b.operatorAway {
			if c.Answer(p.ID+1, nil) == nil {
				t.Fatal("the answer to another prompt was taken")
			}
			if err := c.Answer(p.ID, b.answer(p)); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, f := range c.Stop() {
		if f.Status == diurnal.Failed {
			text += fmt.Sprintf("%s: %s\n", f.Subject, f.Text)
		}
	}
	return text
}

func TestASoundCellPasses(t *testing.T) {
	if faults := new(bench).faults(t); faults != "" {
		t.Error(faults)
	}
}

func TestEachFaultIsNamed(t *testing.T) {
	type wires = map[configs.Role]configs.Role
	for says, b := range map[string]*bench{
		"purge: it is swapped":               {works: wires{configs.Purge: configs.Heater, configs.Heater: configs.Purge}},
		"works nothing":                      {works: wires{configs.Purge: ""}},
		"door: it is inverted":               {doorInverted: true},
		"the walls did not warm":             {heaterDead: true},
		"no interlock could stop the heat":   {heaterBypassed: true},
		"zero and span are crossed":          {gasesCrossed: true},
		"basis looks wrong":                  {fidGainError: -2.0 / 3},
		"Check the flame":                    {fidGainError: -0.2},
		"wall_1: it is swapped with surface": {surfaceIsWall1: true},
		"types and calibration":              {wall2OffsetF: -3},
		"nobody answered in 15 minutes":      {operatorAway: true},
	} {
		if faults := b.faults(t); !strings.Contains(faults, says) {
			t.Errorf("want %q, and found %q", says, faults)
		}
	}
}
