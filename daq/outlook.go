package daq

import (
	"fmt"
	"strings"
	"sync"

	"sheddaq/diurnal"
)

// liveResult is the latest evaluation of a running test. It has its own lock, so that the scan never waits for one.
type liveResult struct {
	mu      sync.Mutex
	entries int
	result  *diurnal.Result
}

// evaluate must be called without the cell's lock.
func (r *run) evaluate() *diurnal.Result {
	r.live.mu.Lock()
	defer r.live.mu.Unlock()
	record := r.snapshot()
	if entries := len(record.Samples) + len(record.Events); r.live.result == nil || entries != r.live.entries {
		r.live.entries, r.live.result = entries, new(diurnal.Evaluate(record))
	}
	return r.live.result
}

const outlookEvery = 15 * diurnal.Minute

// lookAhead keeps the early warning up to date while nobody is watching.
func (r *run) lookAhead() {
	if r.ended || !r.sealed || r.at < r.outlookAt {
		return
	}
	r.outlookAt = r.at + outlookEvery
	r.chore(func() {
		outlook := r.evaluate().Outlook
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.warning = ""; outlook != nil {
			r.warning = outlook.Warning
		}
	})
}

// announce words a result for a message.
func announce(result *diurnal.Result) (subject, text string) {
	subject = fmt.Sprintf("%s %s: %s, verdict %s", result.Test, result.State, result.Validity, result.Verdict)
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
