package tp902

import (
	"fmt"

	"sheddaq/diurnal/internal/procedure"
)

// checklist is every check, in the order of the report. A line has the check's id, the tests that it applies to,
// its function, how the report words its limit, and what it bears on.
var checklist = []listed{
	// TP-902 5.2.3 (D) to (F)
	{procedure.SealingTemperature, inRetention, checkSealingTemperature, plusOrMinus, forValidity},
	{procedure.PropaneMass, inRetention, checkPropaneMass, inPropaneBands, forValidity},
	{procedure.PropaneMixing, inRetention, checkPropaneMixing, atMost, forValidity},
	{procedure.Rereads, inRetention, checkRereads, atMost, forValidity},
	{procedure.Recovery, inRetention, checkRecovery, plusOrMinus, forVerdict},
	{procedure.CycleStart, inRetention, checkCycleStart, atMost, forValidity},

	// TP-902 5.1, the temperature
	{procedure.TemperatureMax, onProfile, checkTemperatureMax, atMost, forValidity},
	{procedure.TemperatureMean, onProfile, checkTemperatureMean, atMost, forValidity},

	// TP-902 6.4, timed by 40 CFR 86.133-96
	{procedure.FirstReading, withDiurnal, checkFirstReading, atMost, forValidity},
	{procedure.DayLength, withWholeDays, checkDayLength, plusOrMinus, forValidity},

	// TP-902 5.2.1, the timing
	{procedure.BackgroundLength, inBackground, checkBackgroundLength, plusOrMinus, forValidity},
	{procedure.BackgroundMixing, inBackground, checkBackgroundMixing, atMost, forValidity},

	// TP-902 6.2, with the tolerances of 40 CFR 86.138-96
	{procedure.HotSoakLength, withHotSoak, checkHotSoakLength, plusOrMinus, ofHotSoak},
	{procedure.HotSoakSealing, withHotSoak, checkHotSoakSealing, atMost, ofHotSoak},
	{procedure.HotSoakEarly, withHotSoak, checkHotSoakEarly, atMost, ofHotSoak},
	{procedure.HotSoakMax, withHotSoak, checkHotSoakMax, atMost, ofHotSoak},
	{procedure.HotSoakMean, withHotSoak, checkHotSoakMean, plusOrMinus, ofHotSoak},

	// TP-902 6.3
	{procedure.SoakLength, withSoak, checkSoakLength, atLeast, forValidity},
	{procedure.SoakTemperature, withSoak, checkSoakTemperature, atMost, forValidity},

	// TP-902 4 and 5.1, throughout a test
	{procedure.WallAgreement, inEnclosure, checkWallAgreement, atMost, ofEachMass},
	{procedure.WallSensors, inEnclosure, checkWallSensors, atMost, ofEachMass},
	{procedure.Pressure, inEnclosure, checkPressure, atMost, forValidity},
	{procedure.SurfaceMin, inEnclosure, checkSurface, atLeast, forValidity},
	{procedure.RecordInterval, inEnclosure, checkRecordInterval, atMost, forValidity},
	{procedure.RecordHoles, inEnclosure, checkRecordHoles, atMost, ofEachMass},
	{procedure.Sealed, inEnclosure, checkSealed, atMost, forValidity},
	{procedure.Concentration, inEnclosure, checkConcentration, atMost, forValidity},
	{procedure.ZeroSpan, inEnclosure, checkZeroSpan, atMost, ofEachMass},
	{procedure.StreamHoles, withStreams, checkStreamHoles, atMost, ofEachMass},

	// TP-902 5.2.1, the mass
	{procedure.BackgroundMass, inBackground, checkBackgroundMass, atMost, forVerdict},

	// TP-902 5.2.3 (H)
	{procedure.RetentionLoss, withRetentionCycle, checkRetentionLoss, plusOrMinus, forVerdict},

	// 40 CFR 86.121-90
	{procedure.LinearityPoints, inLinearity, checkLinearityPoints, atLeast, forValidity},
	{procedure.LinearityError, inLinearity, checkLinearityError, plusOrMinus, forVerdict},

	// Lab
	{procedure.MassSign, withMass, checkMassSign, leastMass, onlyIfAmiss},
	{procedure.AlcoholEntered, always, checkAlcoholEntered, noNumber, onlyIfAmiss},
	{procedure.Intact, always, checkIntact, noNumber, onlyIfAmiss},
	{procedure.Clock, always, checkClock, noNumber, onlyIfAmiss},
	{procedure.Complete, always, checkComplete, noNumber, onlyIfAmiss},

	// TP-902 6.2 to 6.4, each step by the journal
	{procedure.EngineRun, inJournal(withHotSoak), checkEngineRun, engineRunBand, forValidity},
	{procedure.HotSoakReading, inJournal(withHotSoak), checkHotSoakReading, atMost, ofHotSoak},
	{procedure.HotSoakDone, hotSoakApart, checkHotSoakDone, atMost, onlyIfAmiss},
	{procedure.PurgeResidue, inJournal(withDiurnal), checkPurgeResidue, atMost, forValidity},
	{procedure.SoakLength, inJournal(withSoakAlone), checkSoakLength, atLeast, forValidity},
	{procedure.SoakTemperature, inJournal(withSoakAlone), checkSoakTemperature, atMost, forValidity},
	{procedure.SoakOverrun, inJournal(withDiurnal), checkSoakOverrun, atMost, forValidity},

	// Direct measurements of what a mass rests on
	{procedure.LatchStopKnown, inJournal(withLatchStops), checkLatchStop, noNumber, ofEachMass},
	{procedure.FIDDrift, inJournal(onEquipment), checkDrift, plusOrMinus, ofEachMass},
	{procedure.SystemRecovery, withSystemChecks, checkSystemRecovery, plusOrMinus, forValidity},
	{procedure.SystemLeak, withSystemChecks, checkSystemLeak, atMost, forValidity},
	{procedure.CellChecks, inJournal(onEquipment), checkCellChecks, noNumber, onlyIfAmiss},
}

// listed is one line of the checklist.
type listed struct {
	id      procedure.RuleID
	applies func(*test) bool
	check   func(*test, limit) ruling
	limit   func(*test, procedure.RuleID) limit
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

func always(*test) bool         { return true }
func inRetention(t *test) bool  { return t.Kind == procedure.Retention }
func inBackground(t *test) bool { return t.Kind == procedure.Background }
func inLinearity(t *test) bool  { return t.Kind == procedure.Linearity }
func inEnclosure(t *test) bool {
	return t.Kind.TestsEquipment() || inBackground(t) || inRetention(t)
}
func withHotSoak(t *test) bool        { return t.Kind == procedure.Diurnal || t.Kind == procedure.HotSoak }
func withSoak(t *test) bool           { return t.Kind == procedure.Diurnal }
func withDiurnal(t *test) bool        { return t.Kind.HasDiurnal() }
func withRetentionCycle(t *test) bool { return inRetention(t) && !t.Propane.EndsAtRecovery }
func withWholeDays(t *test) bool      { return withDiurnal(t) || withRetentionCycle(t) }
func onProfile(t *test) bool          { return withWholeDays(t) || inBackground(t) }
func onEquipment(t *test) bool        { return t.Kind.TestsEquipment() }
func withSoakAlone(t *test) bool      { return t.Kind == procedure.DiurnalOnly }
func withSystemChecks(t *test) bool   { return t.Basis.SystemChecks }
func withLatchStops(t *test) bool     { return onEquipment(t) && t.Settings.Enclosure.HasStops() }
func withMass(t *test) bool           { return t.Weighed }

func withStreams(t *test) bool {
	return t.IsFixed() && len(t.StreamsOpen) > 0
}

func inJournal(applies func(*test) bool) func(*test) bool {
	return func(t *test) bool { return t.Journaled() && applies(t) }
}

// The ways in which a report words a limit. The check's own function does the comparing.

func atMost(t *test, id procedure.RuleID) limit      { return limit{Rule: t.Rules.Rule(id)} }
func atLeast(t *test, id procedure.RuleID) limit     { return worded(t.Rules.Rule(id), "at least ") }
func plusOrMinus(t *test, id procedure.RuleID) limit { return worded(t.Rules.Rule(id), "± ") }
func noNumber(*test, procedure.RuleID) limit         { return limit{Rule: procedure.Rule{Clause: "Lab"}} }

func worded(rule procedure.Rule, prefix string) limit {
	return limit{rule, fmt.Sprint(prefix, rule.Value)}
}
