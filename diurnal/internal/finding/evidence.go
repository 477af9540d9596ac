package finding

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/unit"
)

// test is what all of a test's masses share.
type test struct {
	run    *series.Run
	masses *mass.Masses
	system tp902.SystemChecks

	// FromLog marks another logger's file, which has no journal to say when the FID was on the enclosure's air.
	FromLog, Fixed bool
	// LimitG is 0 if there is none.
	LimitG float64
	// Checked is whether a system check passed before the test, and Proven whether one passed after it.
	Checked, Proven bool
	// These hold the whole run. OffProfile is the enclosure temperature minus its target.
	FID, Walls, OffProfile, Surface, Pressure, Barometer, Wall1, Wall2 series.Series
	// WallShift is how far the difference between the wall sensors has moved since the cell's last test, in °F.
	WallShift float64
	// FlatTime is how long a sensor must give one value before that is a sign.
	FlatTime float64
}

func newTest(run *series.Run, masses *mass.Masses, system tp902.SystemChecks) *test {
	all := func(column input.Column) series.Series { return series.Values(run.Rows, column) }
	t := &test{
		run: run, masses: masses, system: system, FromLog: run.Imported, Fixed: run.Fixed,
		Checked: system.Passed(input.BeforeTest), Proven: system.Passed(input.AfterTest),
		FID: all(input.HC.Of), Walls: all(input.Walls.Of), OffProfile: all(input.OffTarget.Of), Surface: all(input.Surface.Of),
		Pressure: all(input.DP.Of), Barometer: all(input.Baro.Of), Wall1: all(input.Wall1.Of), Wall2: all(input.Wall2.Of),
		FlatTime: float64(max(run.Rules.Seconds(rule.FlatTime), run.Rules.Seconds(rule.StuckSensor))),
	}
	if limit := run.LimitG; limit != nil {
		t.LimitG = float64(*limit) / run.EthanolFactor
	}
	if before, now := run.WallDifferenceBeforeF, run.WallDifference(); before != nil && now != nil {
		t.WallShift = *now - *before
	}
	return t
}

// number is a threshold, as the run stored it.
func (t *test) number(id rule.ID) float64 { return t.run.Rules.Value(id) }

// When names a moment as a technician would look for it.
func (t *test) When(at float64) string { return t.run.When(unit.Seconds(at)) }

// isLast reports whether a mass ends with the test's final reading.
func (t *test) isLast(m *mass.Mass) bool {
	return m.Whole() && m.Last.At == t.run.Analyses[len(t.run.Analyses)-1].At
}

// evidence is one mass as a finding looks at it. [mass.Mass] explains the fields of the same names.
type evidence struct {
	*test
	mass *mass.Mass

	From, To, SealedAt     float64
	Grams, PerPPMC, Washed float64
	Held                   series.Series
	// Diurnal is false for a hot soak or a background check. Whole is whether the final reading has been taken.
	Diurnal, Whole bool
	// AfterFinal is the air as it was read again after the final reading, or NaN.
	AfterFinal float64
	Adjusted   adjustments
	steps      []step
}

func (t *test) evidenceOf(m *mass.Mass) *evidence {
	e := &evidence{
		test: t, mass: m, From: float64(m.From), To: float64(m.To), SealedAt: float64(m.AtSealing.At),
		Grams: float64(m.Mass()), PerPPMC: m.PerPPMC, Washed: m.Washed, Held: m.Held,
		Diurnal: t.run.Kind.HasDiurnal() && !m.IsHotSoak(), Whole: m.Whole(), AfterFinal: math.NaN(), Adjusted: t.adjustmentsTo(m),
	}
	if after := t.system.Made(input.AfterTest); after != nil && after.LeftPPMC != nil && t.isLast(m) {
		e.AfterFinal = float64(*after.LeftPPMC)
	}
	return e
}
