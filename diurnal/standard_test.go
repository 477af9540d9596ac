package diurnal_test

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func published(t *testing.T, name string) [][]string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) < 10 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	return rows[1:]
}

func number(text string) float64 {
	v, _ := strconv.ParseFloat(text, 64)
	return v
}

// halfDigit is half a unit in the last place that was printed.
func halfDigit(printed string) float64 {
	_, decimals, _ := strings.Cut(printed, ".")
	return 0.5*math.Pow(10, -float64(len(decimals))) + 1e-9
}

func TestCARBsPrintedLimits(t *testing.T) {
	for _, row := range published(t, "limits.csv") {
		limit, err := d.Equipment{ModelYear: int(number(row[0])), DisplacementCC: number(row[1]),
			WalkBehindMower: row[2] == "yes", TankL: number(row[3])}.Standard()
		if ideal.Near(t, strings.Join(row, ","), &limit, number(row[4]), halfDigit(row[4])); err != nil {
			t.Error(err)
		}
	}
}

func TestCARBsCorrectedE10Masses(t *testing.T) {
	for _, row := range published(t, "e10-pairs.csv") {
		r := ideal.OneDay()
		ideal.Reading(r, d.DayReading(1)).Reading.HC = d.PPMC(2 + 30*number(row[0])/ideal.DiurnalG)
		ideal.Near(t, strings.Join(row, ","), d.Evaluate(r.Record).ReportedG, number(row[1]), halfDigit(row[1]))
	}
}

func TestAStandardIsNeverGuessed(t *testing.T) {
	for _, c := range []struct {
		year int
		cc   float64
		want error
	}{{2024, 160, d.ErrUnknownStandard}, {2024, 50, d.ErrUnknownStandard}, {2006, 160, d.ErrUnknownStandard},
		{2007, 225, d.ErrUnknownStandard}, {2015, 80, d.ErrNoStandard}, {2023, 81, nil}} {
		_, err := d.Equipment{ModelYear: c.year, DisplacementCC: c.cc, TankL: 2}.Standard()
		if !errors.Is(err, c.want) {
			t.Errorf("%d, %g cc: %v; want %v", c.year, c.cc, err, c.want)
		}
	}
}

func TestTheProfileIsTable61(t *testing.T) {
	s := ideal.OneDay().Settings
	for hour, want := range map[d.Seconds]float64{0: 65, 1: 66.6, 1.5: (66.6 + 72.6) / 2, 11: 105, 14: 95.3, 24: 65,
		35: 105} {
		ideal.Near(t, "diurnal", new(s.Target(d.PhaseDiurnal, hour*d.Hour)), want, 1e-9)
	}
	for hour, want := range map[d.Seconds]float64{0: 105, 1: 104.2, 13: 65, 24: 105} {
		ideal.Near(t, "retention", new(s.Target(d.PhaseRetention, hour*d.Hour)), want, 1e-9)
	}
}

func TestAnImpossibleEntryNamesItsField(t *testing.T) {
	table := func(hours ...float64) (p d.Profile) {
		for _, h := range hours {
			p.Points = append(p.Points, d.ProfilePoint{Hour: h, TempF: 70})
		}
		return p
	}
	for _, c := range []struct {
		field string
		spoil func(*d.Test)
	}{
		{"test", func(t *d.Test) { t.Kind = "weekly" }},
		{"days", func(t *d.Test) { t.Days = 31 }},
		{"days", func(t *d.Test) { t.Kind, t.Days = d.Retention, 2 }},
		{"volume_ft3", func(t *d.Test) { t.Equipment.VolumeFt3 = new(d.CubicFeet(1590)) }},
		{"volume_ft3", func(t *d.Test) { t.Equipment.VolumeFt3 = nil }},
		{"fuel", func(t *d.Test) { t.Fuel = "" }},
		{"tank_l", func(t *d.Test) { t.Equipment.TankL = math.NaN() }},
		{"name", func(t *d.Test) { t.Equipment.Name = "two\nlines" }},
		{"limit_g", func(t *d.Test) { t.Equipment.ModelYear = 2024 }},
		{"hot_soak_counts", func(t *d.Test) { t.Equipment.ModelYear, t.LimitG = 2024, new(d.Grams(1)) }},
		{"ethanol_factor", func(t *d.Test) { t.EthanolFactor = 0.9 }},
		{"profile", func(t *d.Test) { t.Profile = table(0, 12, 6, 24) }},
		{"profile", func(t *d.Test) { t.Profile = table(0, 12) }},
		{"propane_g", func(t *d.Test) { t.Kind, t.PropaneG = d.Retention, -4 }},
		{"mix_hours", func(t *d.Test) { t.Kind, t.MixHours = d.Background, 13 }},
		{"alcohol", func(t *d.Test) { t.Alcohol.PPMC = map[d.ReadingName]d.PPMC{d.Final: 1} }},
		{"soak_days", func(t *d.Test) { t.Preparation = &d.Preparation{SoakDays: new(-1.0)} }},
	} {
		s := ideal.OneDay().Settings
		c.spoil(&s.Test)
		_, err := s.Test.Resolve(s.Enclosure, s.Procedure)
		if wrong, ok := errors.AsType[*d.FieldError](err); !ok || wrong.Field != c.field {
			t.Errorf("%s: %v", c.field, err)
		}
	}
}

func TestPreparationIsHeldToItsClauses(t *testing.T) {
	for _, c := range []struct {
		p    d.Preparation
		id   d.RuleID
		want d.Status
	}{
		{d.Preparation{SoakDays: new(140.0), SoakTempC: new(30.0)}, "soak_days", d.Passed},
		{d.Preparation{SoakDays: new(139.0), SoakTempC: new(30.0), WallInches: new(0.1)}, "soak_days", d.Failed},
		{d.Preparation{SoakDays: new(30.0), SoakTempC: new(40.0), WallInches: new(0.15)}, "soak_days", d.Passed},
		{d.Preparation{SoakDays: new(59.0), SoakTempC: new(40.0), WallInches: new(0.2)}, "soak_days", d.Failed},
		{d.Preparation{SoakDays: new(20.0), SoakTempC: new(30.0), EquilibriumData: true}, "soak_days", d.Passed},
		{d.Preparation{}, "fill_pct", d.NotChecked},
		{d.Preparation{ValveCycles: new(4999.0)}, "valve_cycles", d.Failed},
		{d.Preparation{PressureCycles: new(999.0)}, "pressure_cycles", d.Failed},
		{d.Preparation{PressureHours: new(6.9)}, "pressure_hours", d.Failed},
		{d.Preparation{PressureTempC: new(52.1)}, "pressure_temp_c", d.Failed},
		{d.Preparation{SloshCycles: new(999999.0)}, "slosh_cycles", d.Failed},
		{d.Preparation{SloshHz: new(2.3)}, "slosh_hz", d.Failed},
		{d.Preparation{SloshMPerS2: new(2.3)}, "slosh_m_s2", d.Failed},
		{d.Preparation{CanisterThermalCycles: new(99.0)}, "canister_thermal_cycles", d.Failed},
		{d.Preparation{CanisterShakeCycles: new(9e6)}, "canister_vibration_cycles", d.Failed},
		{d.Preparation{FirstRunMin: new(3.0)}, "first_run_min", d.Failed},
		{d.Preparation{SoakTempC: new(19.0)}, "soak_temp_c", d.Failed},
		{d.Preparation{FillPct: new(40.0)}, "fill_pct", d.Failed},
		{d.Preparation{PurgeBedVolumes: new(300.0)}, "purge_bed_volumes", d.Failed},
		{d.Preparation{EngineRunMin: new(5.0)}, "engine_run_min", d.Failed},
	} {
		r := ideal.OneDay()
		r.Settings.Test.Preparation = &c.p
		listed := d.Result{Checks: d.Evaluate(r.Record).Preparation}
		if got := listed.Check(c.id); got == nil || got.Status != c.want {
			t.Errorf("%s: %+v; want %s", c.id, got, c.want)
		}
	}
}

// 13 CCR 2754, Table 1, for a tank of 10 L: 0.056 L is 0.56 g.
func TestTheStandardAtEachEdgeOfItsTable(t *testing.T) {
	for _, c := range []struct {
		year  int
		cc    float64
		mower bool
		want  d.Grams
	}{
		{2007, 81, true, 1.3}, {2008, 224, true, 1.3}, {2009, 160, true, 1}, {2023, 160, true, 1},
		{2007, 160, false, 1.76}, {2011, 224, false, 1.76}, {2012, 224, false, 1.51},
		{2008, 225, false, 1.76}, {2023, 225, true, 1.76},
	} {
		got, err := d.Equipment{ModelYear: c.year, DisplacementCC: c.cc, WalkBehindMower: c.mower, TankL: 10}.Standard()
		if got != c.want || err != nil {
			t.Errorf("%+v: %g, %v", c, got, err)
		}
	}
}

func TestPreparationAtItsLimits(t *testing.T) {
	soak := func(celsius, inches float64) d.Preparation {
		return d.Preparation{SoakDays: new(60.0), SoakTempC: &celsius, WallInches: &inches}
	}
	for _, c := range []struct {
		p      d.Preparation
		id     d.RuleID
		status d.Status
		words  string
	}{
		{soak(38, 0.15), "soak_days", d.Passed, "at least 30"},
		{soak(42, 0.2), "soak_days", d.Passed, "at least 60"},
		{soak(40, 0.21), "soak_days", d.Failed, "at least 140"},
		{soak(37.9, 0.1), "soak_days", d.Failed, "at least 140"},
		{soak(42.1, 0.1), "soak_days", d.Failed, "at least 140"},
		{d.Preparation{PressureHours: new(7.0)}, "pressure_hours", d.Passed, "7 to 9"},
		{d.Preparation{PressureHours: new(9.0)}, "pressure_hours", d.Passed, "7 to 9"},
	} {
		result := ideal.Evaluate(ideal.HotSoakAlone(), ideal.Enter(func(t *d.Test) { t.Preparation = &c.p }))
		listed := d.Result{Checks: result.Preparation}
		if got := listed.Check(c.id); got.Status != c.status || got.Range != c.words || result.Validity != d.Valid {
			t.Errorf("%+v; want %s, %s", got, c.status, c.words)
		}
	}
}
