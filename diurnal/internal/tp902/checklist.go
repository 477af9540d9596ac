package tp902

import (
	"fmt"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
)

// checklist is every check, in the order of the report. A line has the check's id, the tests that it applies to,
// its function, how the report words its limit, and what it bears on.
var checklist = []listed{
	// TP-902 5.2.3 (D) to (F)
	{rule.SealingTemperature, inRetention, checkSealingTemperature, plusOrMinus, forValidity},
	{rule.PropaneMass, inRetention, checkPropaneMass, inPropaneBands, forValidity},
	{rule.PropaneMixing, inRetention, checkPropaneMixing, atMost, forValidity},
	{rule.Rereads, inRetention, checkRereads, atMost, forValidity},
	{rule.Recovery, inRetention, checkRecovery, plusOrMinus, forVerdict},
	{rule.CycleStart, inRetention, checkCycleStart, atMost, forValidity},

	// TP-902 5.1, the temperature
	{rule.TemperatureMax, onProfile, checkTemperatureMax, atMost, forValidity},
	{rule.TemperatureMean, onProfile, checkTemperatureMean, atMost, forValidity},

	// TP-902 6.4, timed by 40 CFR 86.133-96
	{rule.FirstReading, withDiurnal, checkFirstReading, atMost, forValidity},
	{rule.DayLength, withWholeDays, checkDayLength, plusOrMinus, forValidity},

	// TP-902 5.2.1, the timing
	{rule.BackgroundLength, inBackground, checkBackgroundLength, plusOrMinus, forValidity},
	{rule.BackgroundMixing, inBackground, checkBackgroundMixing, atMost, forValidity},

	// TP-902 6.2, with the tolerances of 40 CFR 86.138-96
	{rule.HotSoakLength, withHotSoak, checkHotSoakLength, plusOrMinus, ofHotSoak},
	{rule.HotSoakSealing, withHotSoak, checkHotSoakSealing, atMost, ofHotSoak},
	{rule.HotSoakEarly, withHotSoak, checkHotSoakEarly, atMost, ofHotSoak},
	{rule.HotSoakMax, withHotSoak, checkHotSoakMax, atMost, ofHotSoak},
	{rule.HotSoakMean, withHotSoak, checkHotSoakMean, plusOrMinus, ofHotSoak},

	// TP-902 6.3
	{rule.SoakLength, withSoak, checkSoakLength, atLeast, forValidity},
	{rule.SoakTemperature, withSoak, checkSoakTemperature, atMost, forValidity},

	// TP-902 4 and 5.1, throughout a test
	{rule.WallAgreement, inEnclosure, checkWallAgreement, atMost, ofEachMass},
	{rule.WallSensors, inEnclosure, checkWallSensors, atMost, ofEachMass},
	{rule.Pressure, inEnclosure, checkPressure, atMost, forValidity},
	{rule.SurfaceMin, inEnclosure, checkSurface, atLeast, forValidity},
	{rule.RecordInterval, inEnclosure, checkRecordInterval, atMost, forValidity},
	{rule.RecordHoles, inEnclosure, checkRecordHoles, atMost, ofEachMass},
	{rule.Sealed, inEnclosure, checkSealed, atMost, forValidity},
	{rule.Concentration, inEnclosure, checkConcentration, atMost, forValidity},
	{rule.ZeroSpan, inEnclosure, checkZeroSpan, atMost, ofEachMass},
	{rule.StreamHoles, withStreams, checkStreamHoles, atMost, ofEachMass},

	// TP-902 5.2.1, the mass
	{rule.BackgroundMass, inBackground, checkBackgroundMass, atMost, forVerdict},

	// TP-902 5.2.3 (H)
	{rule.RetentionLoss, withRetentionCycle, checkRetentionLoss, plusOrMinus, forVerdict},

	// 40 CFR 86.121-90
	{rule.LinearityPoints, inLinearity, checkLinearityPoints, atLeast, forValidity},
	{rule.LinearityError, inLinearity, checkLinearityError, plusOrMinus, forVerdict},

	// Lab
	{rule.MassSign, withMass, checkMassSign, leastMass, onlyIfAmiss},
	{rule.AlcoholEntered, always, checkAlcoholEntered, noNumber, onlyIfAmiss},
	{rule.Intact, always, checkIntact, noNumber, onlyIfAmiss},
	{rule.Clock, always, checkClock, noNumber, onlyIfAmiss},
	{rule.Complete, always, checkComplete, noNumber, onlyIfAmiss},

	// TP-902 6.2 to 6.4, each step by the journal
	{rule.EngineRun, inJournal(withHotSoak), checkEngineRun, engineRunBand, forValidity},
	{rule.HotSoakReading, inJournal(withHotSoak), checkHotSoakReading, atMost, ofHotSoak},
	{rule.HotSoakDone, hotSoakApart, checkHotSoakDone, atMost, onlyIfAmiss},
	{rule.PurgeResidue, inJournal(withDiurnal), checkPurgeResidue, atMost, forValidity},
	{rule.SoakLength, inJournal(withSoakAlone), checkSoakLength, atLeast, forValidity},
	{rule.SoakTemperature, inJournal(withSoakAlone), checkSoakTemperature, atMost, forValidity},
	{rule.SoakOverrun, inJournal(withDiurnal), checkSoakOverrun, atMost, forValidity},

	// Direct measurements of what a mass rests on
	{rule.LatchStopKnown, inJournal(withLatchStops), checkLatchStop, noNumber, ofEachMass},
	{rule.FIDDrift, inJournal(onEquipment), checkDrift, plusOrMinus, ofEachMass},
	{rule.SystemRecovery, withSystemChecks, checkSystemRecovery, plusOrMinus, forValidity},
	{rule.SystemLeak, withSystemChecks, checkSystemLeak, atMost, forValidity},
	{rule.CellChecks, inJournal(onEquipment), checkCellChecks, noNumber, onlyIfAmiss},
}

// listed is one line of the checklist.
type listed struct {
	id      rule.ID
	applies func(*test) bool
	check   func(*test, limit) ruling
	limit   func(*test, rule.ID) limit
	role    role
}

// role is what a check's ruling bears on.
type role int

const (
	forValidity role = iota
	forVerdict       // what an enclosure or analyzer test is about
	onlyIfAmiss      // the validity, and it is left out of the report when it passes
	// ofHotSoak bears on the validity, unless the hot soak is judged separately.
	ofHotSoak
	// ofEachMass bears on the validity. If such a check does not pass while the hot soak is judged separately, it is
	// run again for the hot soak and for the diurnal.
	ofEachMass
)

// The tests that a check may apply to.

func always(*test) bool               { return true }
func inRetention(t *test) bool        { return t.Kind == input.Retention }
func inBackground(t *test) bool       { return t.Kind == input.Background }
func inLinearity(t *test) bool        { return t.Kind == input.Linearity }
func inEnclosure(t *test) bool        { return t.Kind.InEnclosure() }
func withHotSoak(t *test) bool        { return t.Kind == input.Diurnal || t.Kind == input.HotSoak }
func withSoak(t *test) bool           { return t.Kind == input.Diurnal }
func withDiurnal(t *test) bool        { return t.Kind.HasDiurnal() }
func withRetentionCycle(t *test) bool { return inRetention(t) && !t.Propane.EndsAtRecovery }
func withWholeDays(t *test) bool      { return withDiurnal(t) || withRetentionCycle(t) }
func onProfile(t *test) bool          { return withWholeDays(t) || inBackground(t) }
func onEquipment(t *test) bool        { return t.Kind.TestsEquipment() }
func withSoakAlone(t *test) bool      { return t.Kind == input.DiurnalOnly }
func withSystemChecks(t *test) bool   { return t.SystemChecks }
func withLatchStops(t *test) bool     { return onEquipment(t) && t.HasStops }
func withMass(t *test) bool           { return t.Weighed }

func withStreams(t *test) bool {
	return t.Fixed && len(t.StreamsOpen) > 0
}

func inJournal(applies func(*test) bool) func(*test) bool {
	return func(t *test) bool { return t.Journaled && applies(t) }
}

// The ways in which a report words a limit. The check's own function does the comparing.

func atMost(t *test, id rule.ID) limit      { return limit{Rule: t.Rules(id)} }
func atLeast(t *test, id rule.ID) limit     { return worded(t.Rules(id), "at least ") }
func plusOrMinus(t *test, id rule.ID) limit { return worded(t.Rules(id), "± ") }
func noNumber(*test, rule.ID) limit         { return limit{Rule: rule.Rule{Clause: "Lab"}} }

func worded(r rule.Rule, prefix string) limit { return limit{r, fmt.Sprint(prefix, r.Value)} }
