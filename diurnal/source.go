package diurnal

import (
	"cmp"
	"math"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

// source is a record that is ready to evaluate. Each outage has its true length, the readings that a repeat replaced
// are removed, and the corrections are applied.
type source struct {
	record   *Record
	settings Settings
	basis    basis
	analyses []Analysis
}

func sourceOf(r *Record) *source {
	r = r.Retimed().withoutRedone()
	s := r.Corrected()
	return &source{r, s, basisOf(s.Test, s.Procedure), r.Analyses()}
}

// input is what the stages need to know of the run.
func (src *source) input() *input.Run {
	r, s, b := src.record, &src.settings, &src.basis
	run := &input.Run{
		Name: s.Run, Kind: input.Kind(s.Test.Kind), Days: s.Test.Days, State: input.State(r.State()), Latest: unit.Seconds(r.Latest()),
		Imported: s.Imported, Journaled: s.journaled(), IsRepeat: len(s.Test.Repeats) > 0, Rules: s.Procedure.numbers(),
		Fixed: s.Enclosure.Kind == Fixed, HasStops: s.Enclosure.HasStops(), Accuracy: input.Accuracy(s.Accuracy),
		HotSoakCounts: b.HotSoakCounts, SystemChecks: b.SystemChecks, EthanolFactor: b.EthanolFactor,
		LimitG: as[unit.Grams](b.LimitG), PassesUpTo: as[unit.Grams](b.passesUpTo()),
		Passes:          func(reported unit.Grams) bool { return b.passes(Grams(reported)) },
		AlcoholResponse: s.Test.Alcohol.ResponseFactor, InjectedG: unit.Grams(r.injected()),
		LacksAlcohol: each(lacksAlcohol(s.Test, lastNamed(src.analyses, Reread) != nil), asString),
		SpanJumpPct:  s.Before.SpanPct, WallDifferenceBeforeF: s.Before.WallDifferenceF, Damage: r.Damage,
		Target: func(p input.Phase, t unit.Seconds) float64 { return float64(s.Target(Phase(p), Seconds(t))) },
		Stop:   src.stop, Locate: src.locate,
	}
	limit, _ := s.Test.Limit()
	run.OutlookLimitG = as[unit.Grams](limit)
	if v := s.Test.Equipment.VolumeFt3; v != nil && s.Test.Kind.TestsEquipment() {
		run.EquipmentFt3 = unit.CubicFeet(*v)
	}
	if lpm := s.Enclosure.SampleDrawLPM; lpm != nil {
		run.SampleDrawLPM, run.SampleDrawStated = *lpm, true
	}
	if e := r.ClockInDoubt(); e != nil {
		run.ClockProblem = &e.Text
	}
	if i := slices.IndexFunc(s.Standing, func(d Due) bool { return d.LastFailed || d.State == CheckFailed }); i >= 0 {
		run.FailedCalibration = string(s.Standing[i].Check)
	}
	src.addJournal(run)
	src.addRows(run)
	return run
}

// journaled reports whether the journal has each step. Another logger's file has none, and the first release's lacks some.
func (s *Settings) journaled() bool { return s.Revision > 0 && !s.Imported }

// injected is the propane of a retention check: as last corrected, or else as journaled, or else NaN.
func (r *Record) injected() float64 {
	if c := r.Last(EventCorrection, injectedField); c != nil {
		if g, err := parseNumber(injectedField, c.Entry); err == nil {
			return g
		}
	}
	if e := r.Last(EventPropane, ""); e != nil {
		return e.Value
	}
	return math.NaN()
}

func (src *source) stop(phase input.Phase) input.Stop {
	stop := src.record.LatchStop(Phase(phase))
	_, how := src.record.shownStop(Phase(phase))
	return input.Stop{TempF: float64(stop.TempF), VolumeFt3: unit.CubicFeet(stop.VolumeFt3), KnownBy: how}
}

// locate returns a suffix for a message, which says where a moment is in an imported log, or else its time in UTC.
func (src *source) locate(at unit.Seconds) string {
	switch {
	case src.record.Where != nil:
		return " (" + src.record.Where(Seconds(at)) + ")"
	case src.settings.Start.IsZero():
		return ""
	}
	return src.settings.Time(Seconds(at)).Format(" (2006-01-02 15:04:05 UTC)")
}

func (src *source) addJournal(run *input.Run) {
	gases := map[*GasCheck]*input.GasCheck{} // an analysis must point to the same zero and span as its event does
	run.Events = each(src.record.Events, func(e Event) input.Event {
		if e.Gas != nil {
			gases[e.Gas] = new(e.Gas.input())
		}
		return input.Event{At: unit.Seconds(e.At), Kind: input.EventKind(e.Kind), Name: e.Name, Text: e.Text, Entry: e.Entry,
			Value: e.Value, Gas: gases[e.Gas], System: ifAny(e.System, SystemReadings.input)}
	})
	run.Analyses = each(src.analyses, func(a Analysis) input.Analysis {
		return input.Analysis{Name: input.ReadingName(a.Name), At: unit.Seconds(a.At), Reading: a.input(), Before: gases[a.Before],
			After: gases[a.After], SealedAt: as[unit.Seconds](a.SealedAt), Alcohol: unit.PPMC(src.settings.Test.Alcohol.PPMC[a.Name])}
	})
}

// recorded maps each of the stages' channels to the record's channel that it copies. derive computes the others.
var recorded = map[input.Channel]Channel{
	input.Wall1: Wall1, input.Wall2: Wall2, input.Surface: Surface, input.HC: HC, input.Baro: Baro, input.DP: DP,
	input.DoorOpen: DoorOpen, input.PurgeOn: PurgeOn, input.OnRange: OnRange,
	input.OutletFlow: OutletFlow, input.InletFlow: InletFlow, input.InletHC: InletHC,
}

func (src *source) addRows(run *input.Run) {
	s := &src.settings
	var columns [len(run.Has)]Column
	for to, from := range recorded {
		run.Has[to], columns[to] = s.Has(from), s.Column(from)
	}
	if stated := s.Enclosure.InletPPMC; stated != nil && !s.Has(InletHC) {
		run.Has[input.InletHC], columns[input.InletHC] = true, func(*Sample) Value { return Value(*stated) }
	}
	run.Rows = make([]input.Row, len(src.record.Samples))
	for i := range run.Rows {
		sample, row := &src.record.Samples[i], &run.Rows[i]
		row.At, row.Elapsed, row.Phase = unit.Seconds(sample.At), unit.Seconds(sample.Elapsed), input.Phase(sample.Phase)
		for c, column := range columns {
			if column != nil {
				row.Values[c] = input.Value(column(sample))
			}
		}
		s.derive(row)
	}
}

// derive computes a row's other channels from its recorded ones. It recomputes the target, and ignores a recorded one.
func (s *Settings) derive(row *input.Row) {
	at := func(c input.Channel) Value { return Value(row.Values[c]) }
	walls := WallMean(at(input.Wall1), at(input.Wall2))
	air, _ := NewReading(at(input.HC), at(input.Baro), at(input.DP), walls)
	row.Values[input.Walls], row.Values[input.Pressure] = input.Value(walls), input.Value(air.Pressure)
	row.Values[input.OffTarget] = input.Value(walls - Value(s.Target(Phase(row.Phase), Seconds(row.Elapsed))))
	row.OnGas = at(input.HC).Quality() == Calibrating
	row.FlowOverRange = cmp.Or(at(input.OutletFlow).Quality(), at(input.InletFlow).Quality()) == OutOfRange
}

func (r Reading) input() input.Reading {
	return input.Reading{HC: unit.PPMC(r.HC), Pressure: unit.InHg(r.Pressure), Temp: unit.Fahrenheit(r.Temp)}
}

func (r TimedReading) timed() input.TimedReading {
	return input.TimedReading{At: unit.Seconds(r.At), Reading: r.input()}
}

func (g GasCheck) input() input.GasCheck {
	return input.GasCheck{Range: g.Range, FullScale: unit.PPMC(g.FullScale), SpanGas: unit.PPMC(g.SpanGas), Zero: unit.PPMC(g.Zero),
		Span: unit.PPMC(g.Span), ZeroAfter: as[unit.PPMC](g.ZeroAfter), InSoftware: g.InSoftware}
}

func (r SystemReadings) input() input.SystemReadings {
	return input.SystemReadings{Range: r.Range, VolumeFt3: unit.CubicFeet(r.VolumeFt3), InjectedG: unit.Grams(r.InjectedG),
		LeftPPMC: as[unit.PPMC](r.LeftPPMC), Purged: r.Purged.timed(), Mixed: r.Mixed.timed(), Held: ifAny(r.Held, TimedReading.timed),
		MeanInH2O: r.MeanInH2O}
}

// each converts a list. An empty one gives nil.
func each[From, To any](list []From, convert func(From) To) (all []To) {
	all = slices.Grow(all, len(list))
	for _, one := range list {
		all = append(all, convert(one))
	}
	return all
}

// ifAny converts a value that may be absent.
func ifAny[From, To any](v *From, convert func(From) To) *To {
	if v == nil {
		return nil
	}
	return new(convert(*v))
}

// as converts a number that may be absent.
func as[To, From ~float64](v *From) *To { return ifAny(v, func(v From) To { return To(v) }) }

func asString[T ~string](s T) string { return string(s) }
