package diurnal_test

import (
	"strings"
	"testing"
	"time"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func day(text string) time.Time {
	t, _ := time.Parse("06-01-02", text)
	return t.Add(12 * time.Hour)
}

func TestRetentionStanding(t *testing.T) {
	const six = "pass 26-01-10,pass 26-02-10,pass 26-03-10,pass 26-04-10,pass 26-05-10,pass 26-06-10"
	for _, c := range []struct{ history, now, want string }{
		{"", "26-01-01", "has never passed"},
		{"pass 26-01-31", "26-02-28", "next due on 2026-02-28"},
		{"pass 26-01-31", "26-03-01", "was due on 2026-02-28"},
		{"pass 26-01-10,fail 26-01-12", "26-01-13", "failed"},
		{"pass 26-01-10,none 26-01-12", "26-01-13", "next due on 2026-02-10"},
		{"pass 26-01-10,simulated 26-02-09", "26-02-12", "was due on 2026-02-10"},
		{six, "26-06-11", "next due on 2026-09-10"},
		{six + ",pass 26-09-09", "26-09-11", "next due on 2026-12-09"},
		{strings.Replace(six, "pass 26-03-10", "pass 26-02-20", 1), "26-06-11", "next due on 2026-07-10"},
		{six + ",repair 26-07-01", "26-07-02", "due after a repair"},
		{six + ",repair 26-07-01,pass 26-07-05", "26-07-06", "next due on 2026-08-05"},
		{six + ",fail 26-07-01,pass 26-07-05", "26-07-06", "next due on 2026-08-05"},
	} {
		h := d.History{Cell: "a"}
		for entry := range strings.SplitSeq(c.history, ",") {
			what, when, _ := strings.Cut(entry, " ")
			run := d.Summary{Cell: "a", Test: d.Retention, Started: day(when).Add(-26 * time.Hour), Ended: day(when),
				Verdict: d.Verdict(what)}
			switch what {
			case "":
			case "repair":
				h.Repairs = append(h.Repairs, day(when))
			case "simulated":
				run.Simulated, run.Verdict = true, d.Pass
				fallthrough
			default:
				h.Runs = append(h.Runs, run)
			}
		}
		if got := h.Standing(day(c.now))[1].String(); !strings.Contains(got, c.want) {
			t.Errorf("%s, on %s: %q lacks %q", c.history, c.now, got, c.want)
		}
	}
}

func TestAPassOnOneRangeDoesNotHideAnother(t *testing.T) {
	for verdict, want := range map[d.Verdict]string{d.Fail: "check failed, for FID range 1",
		d.Pass: "was due on 2026-02-01, for FID range 1"} {
		h := d.History{Runs: []d.Summary{
			{Test: d.Linearity, Ended: day("26-01-01"), Verdict: verdict, Ranges: []int{1, 2}},
			{Test: d.Linearity, Ended: day("26-03-02"), Verdict: d.Pass, Ranges: []int{2}},
		}}
		if got := h.Standing(day("26-03-03"))[2].String(); !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestALeakCountsAgainstTheCellEvenWithNoVerdict(t *testing.T) {
	r := ideal.Retention()
	ideal.Reading(r, d.Final).Reading.HC = 130
	r.Change(ideal.Noon, ideal.Noon+d.Hour, ideal.Missing, d.Wall2)
	run := d.Evaluate(r.Record).Summary
	h := d.History{Cell: run.Cell, Runs: []d.Summary{run}, Earlier: map[d.Kind][]time.Time{d.Retention: {run.Started}}}
	if due := h.Standing(run.Ended)[1]; run.Verdict != d.NoVerdict || due.State != d.CheckFailed {
		t.Errorf("verdict %s, %s", run.Verdict, due)
	}
}

func TestWhenEachCheckFallsDue(t *testing.T) {
	passed := []time.Time{day("26-01-10")}
	h := d.History{Earlier: map[d.Kind][]time.Time{d.Background: passed, d.Retention: passed, d.Linearity: passed}}
	h.Repairs = []time.Time{day("26-01-15")}
	h.Runs = []d.Summary{ // under way during the repair, and another cell's
		{Test: d.Retention, Started: day("26-01-14"), Ended: day("26-01-16"), Verdict: d.Pass},
		{Cell: "b", Test: d.Retention, Started: day("26-01-17"), Ended: day("26-01-18"), Verdict: d.Pass},
	}
	for i, want := range []string{"next due on 2027-01-10", "due after a repair", "next due on 2026-02-10"} {
		if got := h.Standing(day("26-01-20"))[i].String(); !strings.HasSuffix(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestCleanMonthsAreCountedByTheCalendar(t *testing.T) {
	const six = "25-10-10 25-11-10 25-12-10 26-01-10 26-02-10 26-03-10"
	for passes, want := range map[string]int{
		"26-01-01 26-02-01 26-02-28": 2, "26-01-10 26-03-10": 1, six: 6, six + " 26-06-10": 7, six + " 26-07-10": 1,
	} {
		h := d.History{Earlier: map[d.Kind][]time.Time{}}
		for text := range strings.FieldsSeq(passes) {
			h.Earlier[d.Retention] = append(h.Earlier[d.Retention], day(text))
		}
		if got := h.Standing(day("26-08-01"))[1].CleanMonths; got != want {
			t.Errorf("%s: %d; want %d", passes, got, want)
		}
	}
}

func TestACellsHistoryKeepsAJumpInItsSpanUntilPropaneProvesIt(t *testing.T) {
	found := func(pct float64) d.Summary {
		return d.Summary{Test: d.Diurnal, FIDFound: &d.AsFoundErrors{SpanPct: pct}}
	}
	proof := d.Summary{Test: d.Retention, Verdict: d.Pass, FIDFound: &d.AsFoundErrors{}}
	for name, c := range map[string]struct {
		runs []d.Summary
		want float64
	}{
		"ordinary drift":     {[]d.Summary{found(1), found(-3)}, 0},
		"a wrong bottle":     {[]d.Summary{found(-10), found(0.5)}, -10},
		"and the right one":  {[]d.Summary{found(-20), found(25)}, 0},
		"a retention check":  {[]d.Summary{found(-10), proof}, 0},
		"a jump after that":  {[]d.Summary{proof, found(8)}, 8},
		"one never adjusted": {[]d.Summary{{Test: d.Diurnal, Proved: true, FIDInSoftware: true, FIDFound: found(25).FIDFound}}, -20},
	} {
		ideal.Near(t, name, new(d.BaselineOf(c.runs, d.TP902()).SpanPct), c.want, 1e-9)
	}
}
