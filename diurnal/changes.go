package diurnal

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Change is one correction, with what it did to the result.
type Change struct {
	Field string `json:"field"`
	// Old is empty for an entry that had not been made.
	Old    string    `json:"old"`
	New    string    `json:"new"`
	By     string    `json:"by"`
	Reason string    `json:"reason"`
	Date   time.Time `json:"date"`
	Before Summary   `json:"before"`
	After  Summary   `json:"after"`
}

// Changes lists the corrections. Each result is that of the whole record, less the corrections that came later.
func (r *Record) Changes() (all []Change) {
	upTo := func(n int) *Record {
		part := *r
		later := slices.DeleteFunc(slices.Clone(r.Events[n:]), func(e Event) bool { return e.Kind == EventCorrection })
		part.Events = slices.Concat(r.Events[:n], later)
		return &part
	}
	for i, e := range r.Events {
		if e.Kind != EventCorrection {
			continue
		}
		before, date := upTo(i), r.Settings.Time(e.At)
		if e.Clock != nil {
			date = e.Clock.Wall
		}
		all = append(all, Change{Field: e.Name, Old: before.Entries()[e.Name], New: e.Entry, By: e.By, Reason: e.Text,
			Date: date, Before: evaluate(before).Summary, After: evaluate(upTo(i + 1)).Summary})
	}
	return all
}

// Entries is what people have entered, as it now stands, by the field that would correct each.
func (r *Record) Entries() map[string]string {
	t, all := r.Corrected().Test, map[string]string{}
	for _, part := range []struct {
		prefix string
		values map[string]json.RawMessage
	}{{"", byKey(t)}, {"", byKey(t.Equipment)}, {factPrefix, byKey(t.Preparation)}, {alcoholPrefix, byKey(t.Alcohol.PPMC)}} {
		for key, value := range part.values {
			if _, err := t.with(part.prefix+key, string(value)); err == nil {
				all[part.prefix+key] = strings.Trim(string(value), `"`)
			}
		}
	}
	if t.Alcohol.ResponseFactor != 0 {
		all["response_factor"] = fmt.Sprint(t.Alcohol.ResponseFactor)
	}
	for field, text := range t.texts() {
		if *text != "" {
			all[field] = *text
		}
	}
	for _, e := range r.Events {
		switch {
		case e.Kind == EventLatchStop:
			all[stopPrefix+e.Name] = fmt.Sprint(e.Value)
		case e.Kind == EventPropane:
			all[injectedField] = fmt.Sprint(e.Value)
		case e.Kind == EventCorrection && (e.Name == injectedField || strings.HasPrefix(e.Name, stopPrefix)):
			all[e.Name] = e.Entry
		}
	}
	return all
}

func byKey[T any](entries T) (values map[string]json.RawMessage) {
	text, _ := json.Marshal(entries) // their numbers are finite
	_ = json.Unmarshal(text, &values)
	return values
}
