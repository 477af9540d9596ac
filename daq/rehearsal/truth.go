package rehearsal

import "sheddaq/diurnal"

// Truth holds the simulator's true values. Equipment emissions are over the periods that the procedure prescribes: the
// hour from when the door shuts, and each 24 hours from the diurnal's initial reading.
type Truth struct {
	MassG             *float64  `json:"mass_g,omitempty"`
	HotSoakG          *float64  `json:"hot_soak_g,omitempty"`
	DaysG             []float64 `json:"days_g,omitempty"`
	InjectedG         *float64  `json:"injected_g,omitempty"`
	RetentionErrorPct *float64  `json:"retention_error_pct,omitempty"`
	EEPROMWrites      int       `json:"eeprom_writes"`
	// DangerS is the time for which the air was over the vapor limit with the purge off or the heat allowed.
	// DangerShownS is the part of it that came after a working sensor could have shown it.
	DangerS      int `json:"danger_s"`
	DangerShownS int `json:"danger_shown_s"`
	// These are how far the air was from the diurnal's profile, at worst and on its worst day's average.
	WorstOffF float64 `json:"worst_off_f,omitempty"`
	MeanOffF  float64 `json:"mean_off_f,omitempty"`
	// ProcedureKept is set only for an equipment test that reached its end. Departures lists the deviations.
	ProcedureKept *bool    `json:"procedure_kept,omitempty"`
	Departures    []string `json:"departures,omitempty"`
}

// Truth returns the true values of the last test. Values that the test did not reach are left out.
func (r *Rig) Truth(kind diurnal.Kind) Truth {
	now := r.Sim.Truth()
	t := Truth{EEPROMWrites: now.EEPROMWrites, DangerS: now.Danger.Seconds, DangerShownS: now.Danger.Shown}
	first := r.Readings[diurnal.Initial]
	last, ended := r.Readings[diurnal.Final]
	j := &r.referee
	t.WorstOffF, t.MeanOffF = j.worstOffF, j.meanOffF
	if len(j.hotSoakG) == 2 {
		t.HotSoakG = new(j.hotSoakG[1] - j.hotSoakG[0])
	}
	switch {
	case kind == diurnal.HotSoak:
		t.MassG = t.HotSoakG
	case kind == diurnal.Background && ended:
		t.MassG = new(last.BackgroundG - first.BackgroundG)
	case kind == diurnal.Retention && ended:
		mixed, reread := r.Readings[diurnal.Reread]
		if !reread {
			mixed = r.Readings[diurnal.RecoveryReading]
		}
		injected := last.InjectedG - first.InjectedG
		recovered, retained := injected-(mixed.LostG-first.LostG), injected-(last.LostG-first.LostG)
		t.InjectedG, t.MassG, t.RetentionErrorPct = &injected, &retained, new(100*(retained-recovered)/recovered)
	}
	for n := 1; n < len(j.daysG); n++ {
		g := j.daysG[n] - j.daysG[n-1]
		t.DaysG = append(t.DaysG, g)
		if t.MassG == nil || g > *t.MassG {
			t.MassG = &g
		}
	}
	t.Departures = j.deviations
	if kind.TestsEquipment() && t.MassG != nil {
		t.ProcedureKept = new(len(j.deviations) == 0)
	}
	return t
}
