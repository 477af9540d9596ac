package diurnal

import (
	"encoding/json"
	"fmt"
	"time"
)

// Issue is one revision of a run's report.
type Issue struct {
	Number   string    `json:"number"`
	Revision int       `json:"revision"` // from 1
	Date     time.Time `json:"date"`
	By       string    `json:"by"`
	Remark   string    `json:"remark,omitempty"`
	Lab      Lab       `json:"lab,omitzero"`
	// Outdated marks one after which the result was changed. The next approval replaces it.
	Outdated bool `json:"outdated,omitempty"`
	// NotesSince counts the notes that were added after it. It stays in force, and the next approval prints them.
	NotesSince int `json:"notes_since,omitempty"`
}

func (i Issue) String() string { return fmt.Sprintf("%s, revision %d", i.Number, i.Revision) }

// These follow a run's end.
const (
	// EventApproved issues a report. Its entry is the [Issue], in JSON.
	EventApproved EventKind = "approved"
	// EventSigned is the lab's signature, as its entry, of the digest in its text. Its name is the key's fingerprint.
	EventSigned EventKind = "signed"
	// EventMended vouches for a record that did not verify. Its entry is what was wrong, and its text the reason.
	EventMended EventKind = "mended"
)

// Issues lists the revisions of the run's report, the oldest first.
func (r *Record) Issues() (all []Issue) {
	for i := range r.Events {
		var issue Issue
		switch e := &r.Events[i]; {
		case e.Kind == EventApproved && json.Unmarshal([]byte(e.Entry), &issue) == nil:
			all = append(all, issue)
		case changesResult(*e) && len(all) > 0:
			all[len(all)-1].Outdated = true
		case e.Kind == EventNote && len(all) > 0:
			all[len(all)-1].NotesSince++
		}
	}
	return all
}

// InForce is the latest revision, or nil.
func (r *Record) InForce() *Issue {
	if all := r.Issues(); len(all) > 0 {
		return &all[len(all)-1]
	}
	return nil
}

// Approve is the event that issues the next revision, or a later one if that is given. The number is used only for the
// first.
func (r *Record) Approve(issue Issue) (Event, error) {
	var sinceApproval bool
	for _, e := range r.Events {
		sinceApproval = e.Kind != EventApproved && (sinceApproval || (e.Kind != EventSigned && e.Kind != EventResult))
	}
	last := r.InForce()
	issue.Revision = max(1, issue.Revision)
	switch {
	case r.State() == Running:
		return Event{}, &FieldError{Field: "run", Problem: "it is still running; a result can be approved once it has ended"}
	case last != nil && !sinceApproval:
		return Event{}, &FieldError{Field: "run", Problem: fmt.Sprintf("nothing has been added since report %s was issued", last)}
	case last != nil:
		issue.Number, issue.Revision = last.Number, max(issue.Revision, last.Revision+1)
	}
	entry, err := json.Marshal(issue)
	return Event{Kind: EventApproved, Name: issue.String(), Entry: string(entry), Text: issue.Remark}, err
}
