package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
)

// when formats a time in the lab's zone. A log with no zone was read as UTC, so its times are printed in UTC.
func (r *report) when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(r.zone()).Format("2006-01-02 15:04:05 MST")
}

func (r *report) zone() *time.Location {
	if r.settings.Imported && r.settings.Lab.Zone == "" {
		return time.UTC
	} else if r.settings.Imported {
		return r.settings.Lab.Location()
	}
	return r.lab.Location()
}

func equipmentDetails(e diurnal.Equipment, fuel diurnal.Fuel) string {
	parts := []string{document.Number("%g ft³", e.VolumeFt3), strings.ToUpper(string(fuel))}
	for _, n := range []struct {
		format string
		value  float64
	}{{"%g L tank", e.TankL}, {"%g cc", e.DisplacementCC}, {"model year %g", float64(e.ModelYear)}} {
		if n.value > 0 {
			parts = append(parts, fmt.Sprintf(n.format, n.value))
		}
	}
	if e.WalkBehindMower {
		parts = append(parts, "walk-behind mower")
	}
	slices.Reverse(parts)
	return joined(parts...)
}

func (r *report) answer() document.Block {
	b := document.Block{Headline: r.headline()}
	b.Fact("Equipment", r.Equipment.Name)
	b.Fact("Details", equipmentDetails(r.Equipment, r.Fuel))
	b.Fact("Verdict", string(r.Verdict))
	b.Fact("Validity", r.ValidityWords()+r.whyNotValid())
	b.Fact("Does not verify", r.Damage)
	if e := r.record.Last(diurnal.EventMended, ""); e != nil {
		b.Fact("Record mended", fmt.Sprintf("by %s; see the notes. Reason: %s", e.By, e.Text))
	}
	for _, c := range r.Checks {
		if a := c.Accepted; a != nil {
			b.Fact("Departure accepted", fmt.Sprintf("%s, a Lab rule, by %s. Reason: %s", r.words.Name(string(c.ID)), a.By, a.Reason))
		}
	}
	b.Fact("System checks", r.systemChecksInBrief())
	b.Fact("Repeats the lost run", strings.Join(r.settings.Test.Repeats, ", "))
	if r.MassG != nil {
		label, mass := "Mass, by the FID", fmt.Sprintf("%.3f g", *r.MassG)
		if r.Test == diurnal.Retention {
			label = "Left after the cycle"
		}
		if r.Uncertainty != nil { // a background check that was cut short has none
			mass += plusMinus(&r.Uncertainty.ExpandedG) + " (k = 2)"
		}
		b.Fact(label, mass)
	}
	if r.ReportedG != nil && r.Test.TestsEquipment() {
		b.Fact("Reported", fmt.Sprintf("%s%s, with an ethanol factor of %g",
			r.grams(*r.ReportedG), plusMinus(r.ReportedUncertaintyG), r.EthanolFactor))
	}
	r.addLimit(&b)
	if len(r.DaysG) > 1 {
		b.Fact("Days (the worst counts)", strings.Trim(fmt.Sprintf("%.3f", r.DaysG), "[]")+" g")
	}
	if hotSoak := r.HotSoakApart; hotSoak != nil {
		b.Fact("Hot soak", fmt.Sprintf("%s, and judged apart from the diurnal; it read %.3f g",
			strings.ToUpper(string(hotSoak.Validity)), hotSoak.MassG))
	} else if r.Test == diurnal.Diurnal {
		b.Fact("Hot soak", document.Number("%.3f g", r.HotSoakG))
	}
	b.Fact("Propane injected", document.Number("%.3f g", r.InjectedG))
	b.Fact("Recovered", document.Number("%.3f g", r.RecoveredG)+document.Number(", %+.2f %%", r.RecoveryErrorPct))
	if o := r.Outlook; o != nil {
		b.Fact("So far", document.Number("%.3f g", o.SoFarG))
		b.Fact("Warning", r.words.Sentence(o.Warning))
	}
	b.Fact("Preparation", r.preconditioningInBrief())
	b.Fact("Procedure", r.procedure())
	if len(r.Differences) > 0 {
		b.Fact("Changed by the lab", fmt.Sprintf("This is not the built-in %s: %s", r.DiffersFrom, strings.Join(r.Differences, "; ")))
	}
	b.Fact("Report", r.status())
	b.Fact("Cell", r.Cell)
	b.Fact("Operator", joined(r.Operator, labeled("started by ", r.StartedBy)))
	b.Fact("Started", r.when(r.Started))
	b.Fact("State", strings.TrimSpace(string(r.State)+" "+r.when(r.Ended)))
	b.Fact("Digest", r.Digest)
	return b
}

// whyNotValid names the checks that keep a test from being valid.
func (r *report) whyNotValid() string {
	status := map[diurnal.Validity]diurnal.Status{diurnal.Invalid: diurnal.Failed, diurnal.Unverified: diurnal.NotChecked}[r.Validity]
	var ids []string
	if r.EarlierRules {
		return ", by the rules of the release that ran it"
	}
	for _, f := range r.Findings {
		if (f.Status == diurnal.Open && r.NeedsReview) || f.Status == diurnal.Upheld {
			return fmt.Sprintf("; a finding is %s: %s", f.Status, r.words.Name(string(f.ID)))
		}
	}
	for _, c := range r.Checks {
		if c.Status == status && !c.Apart && c.Accepted == nil && r.State != diurnal.Running {
			ids = append(ids, r.words.Name(string(c.ID)))
		}
	}
	if len(ids) == 0 {
		return ""
	}
	return map[diurnal.Status]string{diurnal.Failed: "; failed: ", diurnal.NotChecked: "; not checked: "}[status] + r.words.List(ids)
}

// limitDeclared reports whether the operator typed the limit.
func (r *report) limitDeclared() bool {
	return r.settings.Test.LimitG != nil || r.settings.Test.LimitPerGal != ""
}

func (r *report) unit() string {
	if r.Stated != nil {
		return string(r.Stated.Unit)
	}
	return "g"
}

func (r *report) besideStandard() string {
	if r.Standard == nil || !r.limitDeclared() {
		return ""
	}
	return fmt.Sprintf(" (declared; the standard is %g %s)", r.Standard.Limit, r.unit())
}

func (r *report) addLimit(b *document.Block) {
	if s := r.Standard; s != nil {
		b.Fact("Standard", fmt.Sprintf("%g %s: %s, %s", s.Limit, r.unit(), s.Source, s.Class))
	} else if r.limitDeclared() && r.LimitG != nil {
		b.Fact("Standard", "none is known to the procedure for this equipment")
	}
	if r.LimitG == nil {
		return
	}
	limit, rule := fmt.Sprintf("%g g", *r.LimitG), "the result, unrounded,"
	if s := r.Stated; s != nil && s.Limit != nil {
		b.Fact("Before rounding", fmt.Sprintf("%.6f %s", s.Unrounded, s.Unit))
		limit = fmt.Sprintf("%.*f %s", s.Decimals, *s.Limit, s.Unit)
		if r.settings.Test.Procedure.Rounding == diurnal.HalfEven {
			rule = "the result, rounded to the limit's decimals with a tie to the even digit,"
		}
	}
	if r.limitDeclared() {
		limit += ", as declared by the operator; the verdict is against this"
	}
	b.Fact("Limit", limit)
	b.Fact("Decision rule", "a valid test passes if "+rule+" is not above the limit. The uncertainty is stated, and is not added.")
}

// preconditioningInBrief summarizes the preconditioning for the first page. It does not affect validity, so a clean
// verdict would otherwise hide a failure.
func (r *report) preconditioningInBrief() string {
	if !r.Test.TestsEquipment() {
		return ""
	} else if len(r.Preparation) == 0 {
		return "NOT ENTERED: nothing is known of how the equipment was prepared"
	}
	var failed, missing, parts []string
	for _, c := range r.Preparation {
		if name := r.words.Name(string(c.ID)); c.Status == diurnal.Failed {
			failed = append(failed, fmt.Sprintf("%s: %g, and it must be %s", name, *c.Value, c.Range))
		} else if c.Status == diurnal.NotChecked {
			missing = append(missing, name)
		}
	}
	if len(failed) > 0 {
		parts = append(parts, "FAILED. "+strings.Join(failed, "; ")+".")
	}
	if len(missing) > 0 {
		parts = append(parts, "NOT ENTERED: "+r.words.List(missing)+".")
	}
	return cmp.Or(strings.Join(parts, " "), "all as the procedure asks, by what was entered")
}

func (r *report) procedure() string {
	if e := r.settings.Test.Procedure; e != nil {
		return fmt.Sprintf("%s (%s, %s)", r.Edition, e.Name, e.Date)
	}
	return r.Edition
}

func (r *report) status() string {
	issues := r.record.Issues()
	if r.issue == nil && len(issues) > 0 {
		return fmt.Sprintf("DRAFT: changed since report %s, and not approved again yet", issues[len(issues)-1])
	} else if r.issue == nil {
		return "DRAFT: not approved yet"
	}
	text := fmt.Sprintf("%s, approved by %s on %s", r.issue, r.issue.By, r.when(r.issue.Date))
	if n := len(issues); r.issue.Revision > n { // some were lost from the record, or left out
		text += ". It replaces every earlier revision"
	} else if n > 1 {
		text += fmt.Sprintf(". It replaces revision %d, of %s", issues[n-2].Revision, r.when(issues[n-2].Date))
	}
	if n := r.issue.NotesSince; n > 0 {
		text += fmt.Sprintf(". It lacks %d notes that were added since; the next approval prints them", n)
	}
	return text
}

func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(p string) bool { return p == "" }), ", ")
}

func labeled(label, text string) string {
	if text == "" {
		return ""
	}
	return label + text
}

// identity says who tested what. A missing entry is shown as "not entered", so that an auditor sees the omission.
func (r *report) identity() document.Block {
	b, t, e := document.Block{Heading: "Who tested what"}, r.settings.Test, r.Equipment
	fact := func(name, value string) { b.Fact(name, cmp.Or(value, "not entered")) }
	fact("Laboratory", joined(r.lab.Name, r.lab.Address))
	if r.Test.TestsEquipment() {
		var rvp string
		if t.FuelRVPPSI > 0 {
			rvp = fmt.Sprintf("vapor pressure %g psi", t.FuelRVPPSI)
		}
		fact("Customer", t.Customer)
		fact("Unit", joined(e.Maker, labeled("model ", e.Model), labeled("serial number ", e.Serial)))
		fact("Evaporative family", e.Family)
		fact("Fuel", joined(strings.ToUpper(string(t.Fuel)), labeled("lot ", t.FuelLot), rvp))
	}
	if zone := r.zone(); zone == time.Local {
		b.Fact("Time zone", r.Started.Local().Format("MST (UTC-07:00)"))
	} else {
		b.Fact("Time zone", zone.String())
	}
	return b
}

func (r *report) changes() document.Block {
	b := document.Block{Heading: "Corrections",
		Columns: []string{"Date", "By", "Entry", "Was", "Is", "Result before", "Result after", "Reason"}}
	for _, c := range r.record.Changes() {
		b.Row(r.when(c.Date), c.By, r.words.Name(c.Field), cmp.Or(c.Old, "not entered"), c.New,
			outcome(c.Before), outcome(c.After), c.Reason)
	}
	return b
}

// outcome is a result in a few words.
func outcome(s diurnal.Summary) string {
	verdict := strings.ToUpper(string(s.Verdict))
	if s.Verdict == diurnal.NoVerdict {
		verdict = "no verdict"
	}
	switch {
	case s.Stated != nil:
		return joined(verdict, s.Stated.String())
	case s.RecoveryErrorPct != nil:
		return joined(verdict, document.Number("recovery %+.2f %%", s.RecoveryErrorPct),
			document.Number("retention %+.2f %%", s.RetentionErrorPct))
	}
	return joined(verdict, document.Number("%.3f g", s.ReportedG), document.Number("limit %g g", s.LimitG))
}

// notes lists the notes. A printed report omits those about corrections, which have their own table.
func (r *report) notes() document.Block {
	b := document.Block{Heading: "Notes"}
	for _, note := range r.Notes {
		if !r.words.Plain || !strings.HasPrefix(note, "Corrected by ") {
			own, _, _ := strings.Cut(note, " Reason") // a person typed the rest
			b.Lines = append(b.Lines, r.words.Sentence(own)+note[len(own):])
		}
	}
	return b
}
