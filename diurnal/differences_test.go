package diurnal_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func labsOwn(like string, id d.RuleID, value float64, clause string) *d.Edition {
	e, _ := d.NamedEdition(like)
	e.Name, e.Title = "ours", "Ours"
	e.Numbers[id] = d.Rule{Value: value, Unit: e.Numbers[id].Unit, Clause: clause}
	return e
}

func under(e *d.Edition) ideal.Edit {
	return func(r ideal.Record) {
		r.Settings.Test.Procedure = e
		r.Settings.Procedure = r.Settings.Test.Under(d.TP902())
	}
}

func TestEveryNumberThatDiffersIsDisclosed(t *testing.T) {
	for id, number := range d.TP902().Rules {
		if id == d.RecordInterval {
			continue // it can only be whole
		}
		result := ideal.Evaluate(ideal.Evidenced(), func(r ideal.Record) {
			if err := r.Settings.Procedure.Set(id, number.Value+0.001); err != nil {
				t.Fatal(err)
			}
		})
		if len(result.Differences) != 1 || !strings.HasPrefix(result.Differences[0], string(id)+" is ") || result.DiffersFrom != "tp-902" {
			t.Errorf("%s: %q", id, result.Differences)
		}
	}
	for _, name := range d.Editions() {
		e, _ := d.NamedEdition(name)
		if result := ideal.Evaluate(ideal.Evidenced(), under(e)); result.Differences != nil {
			t.Errorf("%s: %q", name, result.Differences)
		}
	}
	e := labsOwn("tp-902", d.SoakWaiver, 60, "TP-902 6")
	e.Limits = nil
	want := []string{"soak_waiver is 60 min, not 10", "limits is the lab's own"}
	if got := ideal.Evaluate(ideal.Evidenced(), under(e)).Differences; !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}

func TestALimitOfTheRegulationCannotBeMadeWaivable(t *testing.T) {
	for _, value := range []float64{3, 3.5} {
		r := ideal.Evidenced()
		ideal.All(under(labsOwn("tp-902", d.TemperatureMax, value, "Lab")), ideal.Hot(ideal.Noon, ideal.Noon+60, 5))(r)
		if err := r.CheckAcceptance(d.TemperatureMax); err == nil || !strings.Contains(err.Error(), "comes from the regulation") {
			t.Errorf("%g °F: %v", value, err)
		}
	}
	if clause := (d.Test{Procedure: labsOwn("cfr-1060.525", d.Pressure, 3, "Lab")}).Under(d.TP902()).Rule(d.Pressure).Clause; clause != "Lab" {
		t.Errorf("EPA's procedure has no limit of pressure, and the clause is %q", clause)
	}
}

func TestAProcedureWithAnAbsurdNumberIsRefused(t *testing.T) {
	for id, c := range map[d.RuleID]struct{ sound, absurd float64 }{
		d.KGasoline: {3.05, 0.297}, d.EthanolFactor: {1, 0.5}, d.TemperatureMax: {5, 300}, d.HotSoakSetPoint: {105, 35},
		d.Recovery: {3, 200}, d.SuddenFall: {5, 500}, d.Sealed: {0, 10}, d.HotSoakSettling: {10, 60}, d.RetentionStartHour: {12, 25},
	} {
		sound, absurd := labsOwn("tp-902", id, c.sound, "Ours 1").Check(), labsOwn("tp-902", id, c.absurd, "Ours 1").Check()
		if sound != nil || ideal.Refused(absurd) != "numbers."+string(id)+".value" {
			t.Errorf("%s: %v; %v", id, sound, absurd)
		}
	}
}

func TestAPassThatIsDatedLaterHidesNoRepairOrFailure(t *testing.T) {
	day := func(n int) time.Time { return time.Date(2026, 12, n, 0, 0, 0, 0, time.UTC) }
	failed := d.Summary{Cell: "a", Test: d.Retention, Verdict: d.Fail, Ended: day(10)}
	passed := d.Summary{Cell: "a", Test: d.Retention, Verdict: d.Pass, Ended: day(28)} // by a clock that was wrong
	typedIn := func(n int) map[d.Kind][]time.Time { return map[d.Kind][]time.Time{d.Retention: {day(n)}} }
	for name, c := range map[string]struct {
		history d.History
		want    d.DueState
	}{
		"in the past":               {d.History{Earlier: typedIn(1)}, d.Current},
		"in the future":             {d.History{Earlier: typedIn(28)}, d.NeverDone},
		"and a repair":              {d.History{Earlier: typedIn(28), Repairs: []time.Time{day(10)}}, d.AfterRepair},
		"whose day has come":        {d.History{Earlier: typedIn(15), Runs: []d.Summary{failed}}, d.CheckFailed},
		"a run that is dated ahead": {d.History{Runs: []d.Summary{failed, passed}}, d.CheckFailed},
	} {
		c.history.Cell = "a"
		if got := c.history.Standing(day(20))[1]; got.State != c.want {
			t.Errorf("%s: %+v", name, got)
		}
	}
}
