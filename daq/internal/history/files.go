package history

import (
	"encoding/json"
	"maps"
	"path"
	"slices"
	"strings"

	"sheddaq/diurnal"
)

// CellFile is the logbook's name for the cell's own file.
const CellFile = "cell file"

// hasValues is the Value of a change whose entry holds the file's values. An earlier release stored only hashes.
const hasValues = 1

// ValuesIn returns what a file stated after a change. It is nil if the event does not say.
func ValuesIn(e diurnal.Event) (values map[string]string) {
	if e.Value == hasValues {
		_ = json.Unmarshal([]byte(e.Entry), &values) // the daemon wrote it
	}
	return values
}

// Differing lists the settings that are not the same in two states of a file.
func Differing(old, now map[string]string) (settings []string) {
	either := map[string]string{}
	maps.Copy(either, old)
	maps.Copy(either, now)
	for _, setting := range slices.Sorted(maps.Keys(either)) {
		if old[setting] != now[setting] {
			settings = append(settings, setting)
		}
	}
	return settings
}

// Changes returns the event that says how a file differs from when it was last seen, and whether it differs.
func (h *History) Changes(file string, values map[string]string) (e diurnal.Event, changed bool) {
	old := h.files[file]
	var changes []string
	for _, setting := range Differing(old, values) {
		section, _, _ := strings.Cut(setting, ".")
		switch {
		case file == CellFile || path.Ext(file) == ".yaml":
			changes = append(changes, section+" was changed")
		case old[setting] == "":
			changes = append(changes, setting+" was added")
		case values[setting] == "":
			changes = append(changes, setting+" was removed")
		default:
			changes = append(changes, setting+" was changed")
		}
	}
	e = diurnal.Event{Kind: diurnal.EventChanged, Name: file, Value: hasValues, Text: strings.Join(slices.Compact(changes), ", ")}
	switch {
	case old == nil:
		e.Text = "first seen"
	case len(values) == 0:
		e.Text, values = "removed", map[string]string{}
	}
	entry, _ := json.Marshal(values) // strings always marshal
	e.Entry = string(entry)
	return e, len(changes) > 0
}

// LabFiles lists the files of the data folder that the logbook has seen.
func (h *History) LabFiles() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(h.files)), func(file string) bool { return path.Ext(file) != ".yaml" })
}
