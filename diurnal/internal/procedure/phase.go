package procedure

import "strconv"

// Phase is a stretch of a test with one temperature program.
type Phase string

// The phases.
const (
	PhasePreheat    Phase = "preheat"
	PhaseHotSoak    Phase = "hot_soak"
	PhaseCooling    Phase = "cooling"
	PhaseSoak       Phase = "soak"
	PhasePurge      Phase = "purge"
	PhaseDiurnal    Phase = "diurnal"
	PhaseMixing     Phase = "mixing"
	PhaseBackground Phase = "background"
	PhaseRecovery   Phase = "recovery"
	PhaseRetention  Phase = "retention"
	PhaseLinearity  Phase = "linearity"
	PhaseFinish     Phase = "finish"
	// The system checks, at the temperature of the phase that follows or comes before.
	PhaseCheckBefore Phase = "check_before"
	PhaseCheckAfter  Phase = "check_after"
)

// ReadingName says which analysis of a test a reading is.
type ReadingName string

// The readings. The end of each diurnal day is named by [DayReading].
const (
	HotSoakInitial  ReadingName = "hot_soak_initial"
	HotSoakFinal    ReadingName = "hot_soak_final"
	Initial         ReadingName = "initial"
	RecoveryReading ReadingName = "recovery"
	Reread          ReadingName = "reread"
	Final           ReadingName = "final"
)

// DayReading names the reading that ends day n, counted from 1, and opens the next.
func DayReading(n int) ReadingName {
	if n == 0 {
		return Initial
	}
	return ReadingName("day_" + strconv.Itoa(n))
}
