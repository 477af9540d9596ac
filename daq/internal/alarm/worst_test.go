package alarm

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// after makes a change, and scans for some seconds.
func (c *cell) after(change change, seconds int) *cell {
	change(c)
	return c.scan(seconds)
}

func (c *cell) wantText(t *testing.T, want string) {
	t.Helper()
	if s := c.shown(); len(s) != 1 || s[0].Text != want {
		t.Errorf("%+v; want %q", s, want)
	}
}

func (c *cell) subjects() (all []string) {
	for _, change := range c.changes {
		if change.Subject != "" {
			all = append(all, change.Subject)
		}
	}
	return all
}

// restart makes the board anew from its logbook.
func (c *cell) restart() *cell {
	c.Board = New(c.file, c.Seen)
	for i, change := range c.changes {
		c.Replay(change.Event, c.times[i])
	}
	return c
}

func (c *cell) flag(name Flag, text string, size float64) *cell {
	c.log(c.Flag(name, text, size, c.Seen.Now))
	return c
}

// The target is 65 °F.
func TestAnAlarmShowsThePresentValueAndTheWorstSinceItWasAcknowledged(t *testing.T) {
	const tolerance = " °F from the target; the tolerance is 3 °F"
	for name, between := range map[string]func(*cell) *cell{"running": func(c *cell) *cell { return c }, "restarted": (*cell).restart} {
		t.Run(name, func(t *testing.T) {
			c := newCell()
			between(c.after(walls(63.4), 40)).wantText(t, "the walls are -1.6"+tolerance)
			between(c.after(walls(58), 5)).wantText(t, "the walls are -7.0"+tolerance)
			between(c.after(walls(68), 5)).wantText(t, "the walls are +3.0"+tolerance+"; the worst reading was -7.0 °F from the target")
			_, _ = c.ack("")
			between(c).wantText(t, "the walls are +3.0"+tolerance)
			between(c.after(walls(69), 5).after(walls(67), 5)).
				wantText(t, "the walls are +2.0"+tolerance+"; the worst reading was +4.0 °F from the target")

			// Once it has gone, the next time starts afresh.
			between(c.after(walls(65), 20)).after(walls(63), 40).wantText(t, "the walls are -2.0"+tolerance)
			between(c.after(walls(65), 20)).wantText(t, "the walls are +0.0"+tolerance+"; the worst reading was -2.0 °F from the target")
			between(c.after(idle, 1)).wantText(t, "it is not measured now; the worst reading was -2.0 °F from the target")
		})
	}
}

func TestEachMeasuredAlarmKeepsItsWorst(t *testing.T) {
	air := func(ppmC float64) change { return func(c *cell) { c.FID.Air.Value = ppmC } }
	vapor := func(c *cell) { c.Danger.Vapor, c.FID.Ranges.Listed = tripped, nil }
	controller := func(c *cell) {
		c.ControllerProblem = "it differs"
		c.Seen.Channel(configs.OutletFlow).Role = configs.Controller
	}
	for _, c := range []struct {
		worst, now change
		want       string
	}{
		{reads(configs.DP, -1.9), reads(configs.DP, 1.6), "the pressure is +1.60 inH2O; the tolerance is 2; the worst reading was -1.90 inH2O"},
		{reads(configs.Surface, 38), reads(configs.Surface, 42), "the heat exchanger is at 42.0 °F; it must stay above 40 °F; the worst reading was 38.0 °F"},
		{air(970), air(860), "the FID reads 860 ppmC, near the top of its 1000 ppmC range; now 86 % of the range; the worst reading was 97 % of the range"},
		{all(vapor, air(21000)), air(4000), "it tripped; now 4000 ppmC on the FID; the worst reading was 21000 ppmC on the FID"},
		{all(vapor, air(21000)), all(air(0), func(c *cell) { c.FID.FlameUnproven = true }), "it tripped; there is no reading now; the worst reading was 21000 ppmC on the FID"},
		{all(idle, reads(configs.Wall2, 140), func(c *cell) { c.Danger.Hot = tripped }), all(walls(118), loses(configs.Wall1, instruments.Calibrating)),
			"it tripped; now 118.0 °F at the walls; the worst reading was 140.0 °F at the walls"},
		{all(idle, reads(configs.DP, -6), func(c *cell) { c.Danger.Pressure = tripped }), reads(configs.DP, 0), "it tripped; now +0.00 inH2O; the worst reading was -6.00 inH2O"},
		{all(controller, reads(configs.Controller, 18)), reads(configs.Controller, 45), "it differs; now -20.0 °F from the walls; the worst reading was -47.0 °F from the walls"},
	} {
		// The worst lasts two scans, which is within the delay of most.
		newCell().after(c.worst, 2).after(c.now, 20).wantText(t, c.want)
	}
}

func TestAPassingExcursionIsNotTheWorstOfALaterAlarm(t *testing.T) {
	newCell().after(walls(50), 10).after(walls(65), 10).after(walls(63), 40).
		wantText(t, "the walls are -2.0 °F from the target; the tolerance is 3 °F")
}

func TestAProblemIsQuotedAsItNowStands(t *testing.T) {
	free := func(text string) change { return func(c *cell) { c.DiskProblem = text } }
	c := newCell().after(free("90 MB"), 5).after(free("9 MB"), 5)
	c.wantText(t, "9 MB")
	c.after(free(""), 60).wantText(t, "9 MB")
}

// The steps are 1.5, 3, 6 and 12 °F on from what people know: at 1.6, 3.1, 6.1 and 12.1 °F off, and not again by 20.
func TestAnAlarmThatGetsMuchWorseIsToldAgainButFloodsNothing(t *testing.T) {
	for _, acking := range []bool{false, true} {
		c := newCell().after(walls(63.4), 31)
		var toldAt []int
		for tenths := 16; tenths <= 200; tenths++ {
			if acking {
				_, _ = c.ack("")
			}
			before := len(c.subjects())
			if c.after(walls(65-float64(tenths)/10-float64(tenths-16)*1e-6), 10).restart(); len(c.subjects()) > before {
				toldAt = append(toldAt, tenths)
				if s := c.shown()[0]; s.Acked || !s.Since.Equal(evening.Add(31*time.Second)) {
					t.Errorf("%+v", s)
				}
			}
		}
		if !slices.Equal(toldAt, []int{31, 61, 121}) || c.subjects()[1] != "warning alarm: temperature_drift is worse" || len(c.changes) > 50 {
			t.Errorf("told at %v as %q, with %d entries", toldAt, c.subjects(), len(c.changes))
		}
	}
}

func TestAnAcknowledgementCoversTheWorstThatWasShown(t *testing.T) {
	c := newCell().after(walls(63.4), 40).after(walls(62.2), 5).after(walls(63.4), 5)
	_, _ = c.ack("")
	if c.restart().after(walls(61), 60); !c.shown()[0].Acked { // 4.0 is within 1.5 of 2.8
		t.Errorf("%+v", c.shown())
	}
}

func TestAWorstThatCreepsReachesTheLogbookAndTheRun(t *testing.T) {
	c := newCell().after(walls(63.4), 40).after(walls(63.2), 5).after(walls(63.3), 600).restart()
	c.wantText(t, "the walls are -1.7 °F from the target; the tolerance is 3 °F; the worst reading was -1.8 °F from the target")
	var forRun []string
	for _, change := range c.after(walls(65), 20).changes {
		if change.ForRun() {
			forRun = append(forRun, fmt.Sprint(change.Event.Kind, ": ", change.Event.Text))
		}
	}
	if len(forRun) != 2 || forRun[1] != "cleared: the worst reading was -1.8 °F from the target" {
		t.Error(forRun)
	}
}

func TestAFlagLosesNoWorseOccurrenceToALaterOne(t *testing.T) {
	c := newCell()
	for _, hole := range []diurnal.Seconds{2, 3, 4, 5, 6180, 6, 7, 8, 1} {
		c.restart().flag(Restarted, "a hole of "+hole.String(), float64(hole))
	}
	const want = "a hole of 0:00:01. Earlier: a hole of 1:43:00. Earlier: a hole of 0:00:08. Earlier: a hole of 0:00:07. The logbook has 5 more"
	if c.restart().wantText(t, want); !strings.HasPrefix(c.changes[8].Message, want) {
		t.Error(c.changes[8].Message)
	}
	_, _ = c.ack("")
	c.restart().flag(Restarted, "a hole of 0:00:02", 2).wantText(t, "a hole of 0:00:02")

	c = newCell().flag(DamagedFile, "a.db", 0).flag(DamagedFile, "b.db", 0).flag(DamagedFile, "b.db", 0)
	c.restart().wantText(t, "b.db. Earlier: a.db. The logbook has 1 more")
}
