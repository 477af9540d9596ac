package report

import (
	"cmp"
	"fmt"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
)

func (r *report) findings() document.Block {
	b := document.Block{Heading: "Findings", Columns: []string{"Finding", "Status", "At stake", "What was seen"}}
	for _, f := range r.Findings {
		detail := r.words.Sentence(f.Detail)
		switch {
		case f.Review != nil:
			detail += fmt.Sprintf(". It was %s by %s. Reason: %s", f.Status, f.Review.By, f.Review.Reason)
		case f.RuledOut:
			detail += ". The system check rules that fault out"
		}
		b.Row(r.words.Name(string(f.ID)), string(f.Status), fmt.Sprintf("%.3f g", f.AtStakeG), detail)
	}
	if r.NeedsReview && !r.words.Plain && !r.settings.Imported {
		b.Lines = []string{fmt.Sprintf("A reviewer settles an open finding with `shed accept %[1]s ID` or `shed uphold %[1]s ID`.", r.Run)}
	}
	return b
}

func (r *report) systemChecks() document.Block {
	b := document.Block{Heading: "System checks",
		Columns: []string{"When", "Outcome", "Tries", "FID range", "Propane", "Recovery", "Leak"}}
	for _, c := range r.SystemChecks {
		b.Row(string(c.When), strings.ReplaceAll(string(c.Status), "_", " "), fmt.Sprint(c.Tries), fmt.Sprint(c.Range),
			fmt.Sprintf("%.3f g", c.InjectedG), document.Number("%+.2f %%", c.RecoveryErrorPct),
			document.Number("%.1f %% a day", c.LeakPctPerDay))
	}
	return b
}

func (r *report) systemChecksInBrief() string {
	if !r.Test.TestsEquipment() || r.settings.Imported || r.State == diurnal.Running {
		return ""
	}
	outcomes := map[diurnal.Status]string{diurnal.Passed: "passed", diurnal.Failed: "FAILED", diurnal.NotChecked: "could not be made"}
	var parts []string
	for _, c := range r.SystemChecks {
		parts = append(parts, fmt.Sprintf("%s %s the test", outcomes[c.Status], c.When))
	}
	return cmp.Or(strings.Join(parts, ", "), "not made")
}
