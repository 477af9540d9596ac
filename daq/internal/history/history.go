// Package history owns what a cell's logbook and stored runs say of its past: its calibrations, its cylinders, its
// former names, the files that it ran with, and the comments on its alarms.
package history

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// History is the past of one cell.
type History struct {
	Calibrations diurnal.History
	// Last is the latest run that has ended, or nil.
	Last      *diurnal.Summary
	Cylinders []diurnal.GasCylinder

	// files holds each file's values, as they were last seen.
	files    map[string]map[string]string
	comments map[string][]string
	lineage
}

// New returns a history that has only the calibration dates of the cell file.
func New(config *configs.Cell) *History {
	earlier := map[diurnal.Kind][]time.Time{}
	for check, dates := range config.ChecksPassed {
		for _, date := range dates {
			earlier[check] = append(earlier[check], date.Time)
		}
	}
	return &History{Calibrations: diurnal.History{Cell: config.Name, Simulated: config.Simulated, Earlier: earlier},
		files: map[string]map[string]string{}, comments: map[string][]string{}}
}

// Replay applies one event of the logbook.
func (h *History) Replay(e diurnal.Event) {
	switch e.Kind {
	case diurnal.EventRepair:
		h.Calibrations.Repairs = append(h.Calibrations.Repairs, e.Clock.Wall)
	case diurnal.EventCylinder:
		h.replayCylinder(e)
	case diurnal.EventManual:
		h.replayRename(e)
	case diurnal.EventChanged:
		h.files[e.Name] = ValuesIn(e)
	case diurnal.EventNote:
		const most = 20
		old := h.comments[e.Name]
		h.comments[e.Name] = append(old[max(0, len(old)-most+1):], e.By+": "+e.Text)
	case diurnal.EventAlarm:
		delete(h.comments, e.Name)
	default:
	}
}

func (h *History) replayCylinder(e diurnal.Event) {
	var cylinder diurnal.GasCylinder
	if json.Unmarshal([]byte(e.Entry), &cylinder) != nil {
		return
	}
	replaced := func(old diurnal.GasCylinder) bool { return old.Place() == cylinder.Place() }
	h.Cylinders = append(slices.DeleteFunc(slices.Clone(h.Cylinders), replaced), cylinder)
	slices.SortFunc(h.Cylinders, func(a, b diurnal.GasCylinder) int { return cmp.Compare(a.Place(), b.Place()) })
}

// Comments returns the latest comments on an alarm since it was last raised, one on each line.
func (h *History) Comments(alarm string) string { return strings.Join(h.comments[alarm], "\n") }

// Owns reports whether a run is this cell's. A simulated cell and a real cell of the same name share no runs.
func (h *History) Owns(s *diurnal.Summary) bool {
	return s.Simulated == h.Calibrations.Simulated && (s.Cell == h.Calibrations.Cell || slices.Contains(h.former, s.Cell))
}

// LearnAll starts again from all the runs of a data folder.
func (h *History) LearnAll(runs []diurnal.Summary) {
	h.Calibrations.Runs, h.Last = nil, nil
	for i := range runs {
		if h.Owns(&runs[i]) {
			h.Learn(runs[i])
		}
	}
}

// Learn takes the latest summary of one of the cell's runs.
func (h *History) Learn(s diurnal.Summary) {
	if s.State == diurnal.Running {
		return
	}
	if !s.Test.TestsEquipment() {
		check := s
		check.Cell = h.Calibrations.Cell // it may have been made under a former name
		others := slices.DeleteFunc(h.Calibrations.Runs, func(old diurnal.Summary) bool { return old.Run == s.Run })
		h.Calibrations.Runs = append(others, check)
	}
	if h.Last == nil || !s.Started.Before(h.Last.Started) {
		h.Last = &s
	}
}
