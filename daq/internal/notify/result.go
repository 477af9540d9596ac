package notify

import (
	"fmt"
	"strings"

	"sheddaq/diurnal"
)

// Announce returns the subject and text of a message about a result.
func Announce(result *diurnal.Result) (subject, text string) {
	subject = fmt.Sprintf("%s %s: %s, verdict %s", result.Test, result.State, result.ValidityWords(), result.Verdict)
	var lines []string
	if result.Equipment.Name != "" {
		lines = append(lines, "Equipment: "+result.Equipment.Name)
	}
	if result.ReportedG != nil && !result.Partial {
		lines = append(lines, fmt.Sprintf("Result: %.3f g (%s)", *result.ReportedG, result.Validity))
	}
	if result.LimitG != nil {
		lines = append(lines, fmt.Sprintf("Limit: %g g", *result.LimitG))
	}
	if result.RetentionErrorPct != nil {
		lines = append(lines, fmt.Sprintf("Retention: %+.2f %%", *result.RetentionErrorPct))
	}
	for _, c := range result.Checks {
		if c.Status == diurnal.Failed || (c.Status == diurnal.NotChecked && result.State == diurnal.Finished) {
			lines = append(lines, fmt.Sprintf("%s: %s: %s", c.ID, c.Status, c.Detail))
		}
	}
	return subject, strings.Join(append(append(lines, result.Notes...), "Digest: "+result.Digest), "\n")
}
