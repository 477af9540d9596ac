package record

import "sheddaq/diurnal/internal/procedure"

// Repeats counts the times that the test went back to a phase.
func (r *Record) Repeats(of procedure.Phase) (n int) {
	for i := range r.Events {
		if e := &r.Events[i]; e.Kind == EventRepeat && procedure.Phase(e.Entry) == of {
			n++
		}
	}
	return n
}

// WithoutRedone leaves out of the journal each initial reading of the diurnal that a repeat has replaced.
func (r *Record) WithoutRedone() *Record {
	last := r.Last(EventRepeat, "")
	if last == nil {
		return r
	}
	kept := *r
	kept.Events = nil
	replaced := true
	for i, e := range r.Events {
		replaced = replaced && &r.Events[i] != last
		ofReading := (e.Kind == EventReading || e.Kind == EventRecheck) && e.Name == string(procedure.Initial)
		ofLatch := e.Kind == EventLatchStop && e.Name == string(procedure.PhaseDiurnal)
		if !replaced || (!ofReading && !ofLatch) {
			kept.Events = append(kept.Events, e)
		}
	}
	return &kept
}
