package storage

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"

	"sheddaq/diurnal"
)

// Amend appends a note, a correction or an approval to a run that is not being written. It signs a record that was
// already signed or is now approved, and refuses beforehand if it cannot. It refuses a run that does not verify.
func (d Dir) Amend(run string, event func(*diurnal.Record) (diurnal.Event, error)) (*diurnal.Record, error) {
	audit := d.auditOf(run)
	w, c, err := d.reopen(run)
	if err != nil {
		return nil, err
	}
	err = w.amend(audit.check(run, w.path, &c), c.record, event)
	return c.record, errors.Join(err, w.Close())
}

func (w *Writer) amend(found checked, record *diurnal.Record, event func(*diurnal.Record) (diurnal.Event, error)) error {
	if found.problem != "" {
		return Refusal(fmt.Sprintf("%s does not verify, so nothing is added to it: %s", record.Settings.Run, found.problem))
	}
	e, err := event(record)
	if err != nil {
		return err
	}
	wasSigned := record.Last(diurnal.EventSigned, "") != nil
	if !wasSigned && e.Kind != diurnal.EventApproved {
		return w.add(record, nil, withResult(record, e)...)
	}
	key, err := w.dir.signingKey()
	if key == nil && err == nil && wasSigned {
		err = Refusal(fmt.Sprintf("%s is signed, and %s has no %s, %s", record.Settings.Run, w.dir.Path, privateKeyFile, keyAdvice))
	}
	if err != nil {
		return err
	}
	return w.add(record, key, withResult(record, e)...)
}

// withResult returns an event, and the new result if the event makes one due.
func withResult(record *diurnal.Record, e diurnal.Event) []diurnal.Event {
	amended := *record
	amended.Events = append(slices.Clip(record.Events), e)
	result, due := amended.ResultEvent()
	switch {
	case !due:
		return []diurnal.Event{e}
	case e.Kind == diurnal.EventApproved: // the result precedes its approval
		return []diurnal.Event{result, e}
	}
	return []diurnal.Event{e, result}
}

// add commits some events, or none, and adds them to the record. With a key, the same commit holds their signature.
func (w *Writer) add(record *diurnal.Record, key ed25519.PrivateKey, events ...diurnal.Event) error {
	if key != nil {
		at := record.Latest()
		if n := len(record.Events); n > 0 {
			at = record.Events[n-1].At
		}
		signed, err := w.signatureAfter(events, at, key)
		if err != nil {
			return err
		}
		events = append(events, signed)
	}
	var entries []Entry
	for i := range events {
		entries = append(entries, Entry{Event: &events[i]})
	}
	if err := w.Append(entries...); err != nil {
		return err
	}
	record.Events, record.Digest = append(record.Events, events...), w.Digest()
	var err error
	if key != nil {
		err = w.dir.register(key, lineOf(record))
	}
	if record.State() != diurnal.Running {
		err = errors.Join(err, w.Summarize(diurnal.Evaluate(record).Summary))
	}
	if err != nil {
		return fmt.Errorf("the entry is stored in %s, but then: %w", record.Settings.Run, err)
	}
	return nil
}
