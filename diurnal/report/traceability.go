package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
)

// uncertainty lists each input of the uncertainty, and whether it is the lab's figure or a default.
func (r *report) uncertainty() document.Block {
	if r.Uncertainty == nil {
		return document.Block{}
	}
	b := document.Block{Heading: "Uncertainty", Columns: []string{"Input", "Limit of error", "From"}}
	a, usual := r.settings.Accuracy, diurnal.TypicalAccuracy()
	for _, in := range []struct {
		key, name, unit string
		value, usual    float64
	}{
		{"fid_pct", "FID, of the reading", "%", a.FIDPct, usual.FIDPct},
		{"fid_range_pct", "FID's repeatability, of the range", "%", a.FIDRangePct, usual.FIDRangePct},
		{"span_gas_pct", "Span gas", "%", a.SpanGasPct, usual.SpanGasPct},
		{"volume_pct", "Volume", "%", a.VolumePct, usual.VolumePct},
		{"temperature_f", "Temperature", "°F", a.TemperatureF, usual.TemperatureF},
		{"pressure_inhg", "Pressure", "inHg", a.PressureInHg, usual.PressureInHg},
		{"flow_pct", "Flow, in a fixed volume", "%", a.FlowPct, usual.FlowPct},
		{"leak_pct_per_day", "Leak", "% a day", a.LeakPctPerDay, usual.LeakPctPerDay},
		{"background_g", "Background", "g", a.BackgroundG, usual.BackgroundG},
	} {
		from := "shed's DEFAULT: the lab has stated none"
		if slices.Contains(r.settings.AccuracyStated, in.key) || in.value != in.usual {
			from = "the lab's cell file, or its last check"
		}
		if in.value > 0 {
			b.Row(in.name, r.words.Sentence(fmt.Sprintf("± %.4g %s", in.value, in.unit)), from)
		}
	}
	var shares []string
	for _, s := range r.Uncertainty.Shares {
		shares = append(shares, fmt.Sprintf("%s %.0f %%", diurnal.Name(s.Source), s.Pct))
	}
	b.Lines = []string{fmt.Sprintf("± %.4f g (k = %g), from these inputs, each taken as a rectangular distribution. "+
		"Shares of the variance: %s.", r.Uncertainty.ExpandedG, r.Uncertainty.K, strings.Join(shares, "; "))}
	return b
}

func (r *report) instruments() document.Block {
	b := document.Block{Heading: "Instruments",
		Columns: []string{"Channel", "Make", "Serial number", "Certificate", "Due", "Correction", "Source"}}
	for _, in := range r.settings.Instruments {
		correction := strings.NewReplacer("degF", "°F", "degC", "°C").Replace(in.Calibration)
		b.Row(r.words.Name(in.Role), in.Make, in.Serial, in.Certificate, in.Due, correction, in.Source)
	}
	return b
}

func (r *report) cylinders() document.Block {
	b := document.Block{Heading: "Gases", Columns: []string{"Gas", "Cylinder", "Certified, ppmC", "Expires"}}
	for _, c := range r.settings.Cylinders {
		certified := ""
		if c.PPMC > 0 {
			certified = fmt.Sprint(float64(c.PPMC))
		}
		b.Row(c.Place(), c.Number, certified, c.Expires)
	}
	if len(b.Rows) == 0 {
		b.Lines = []string{"No cylinder was entered."}
	}
	return b
}

// calibrationSource describes an enclosure calibration's status, and the evidence for its date.
func calibrationSource(due diurnal.Due) string {
	switch {
	case due.Run != "":
		return joined(due.String(), "by run "+due.Run, due.Figures)
	case due.TypedIn:
		return due.String() + "; that date was TYPED IN, and no run of shed's proves it"
	case !due.LastPassed.IsZero():
		return due.String() + "; the record does not say what proved it"
	}
	return due.String()
}

func (r *report) provenance() document.Block {
	b, enclosure := document.Block{Heading: "The cell and the procedure"}, r.settings.Enclosure
	for _, due := range r.settings.Standing {
		b.Fact("Standing at the start", calibrationSource(due))
	}
	volumes := []string{string(enclosure.Kind) + " volume"}
	for _, stop := range enclosure.Volumes {
		volumes = append(volumes, fmt.Sprintf("%g ft³", stop.VolumeFt3))
		if len(enclosure.Volumes) > 1 {
			volumes[len(volumes)-1] += r.words.Sentence(fmt.Sprintf(" at %g °F", stop.TempF))
		}
	}
	b.Fact("Enclosure", joined(volumes...))
	b.Fact("Volume determined by", cmp.Or(enclosure.VolumeMethod, "not entered"))
	b.Fact("Profile", r.settings.Test.Profile.Name)
	b.Fact("Software", r.settings.Software)
	b.Fact("Digest (SHA-256)", cmp.Or(r.Digest, "none: this is not a stored, whole run"))
	b.Lines = []string{`A limit marked "Lab" is this software's own default, and not regulation.`}
	return b
}

func (r *report) signatures() document.Block {
	b := document.Block{Heading: "Signatures", Sign: []string{"Tested by, and date", "Reviewed by, and date"}}
	if r.issue != nil {
		b.Fact("Approved by", joined(r.issue.By, r.when(r.issue.Date), r.issue.Remark))
		b.Sign = b.Sign[:1]
	}
	if e := r.record.Last(diurnal.EventSigned, ""); e != nil {
		b.Fact("Record signed with", "the lab's Ed25519 key "+e.Name)
	}
	if r.Digest != "" {
		b.Lines = []string{fmt.Sprintf("To check this report against its record: shed verify %s --digest %.16s", r.Run, r.Digest)}
	}
	return b
}
