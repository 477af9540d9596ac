package diurnal

import "fmt"

// checklist is every check, in the order of the report. Each rule's number and clause are in procedures/.
var checklist = []listed{
	// TP-902 5.2.3 (D) to (F): retention.go
	{SealingTemperature, inRetention, checkSealingTemperature, plusOrMinus, forValidity},
	{PropaneMass, inRetention, checkPropaneMass, inPropaneBands, forValidity},
	{PropaneMixing, inRetention, checkPropaneMixing, atMost, forValidity},
	{Rereads, inRetention, checkRereads, atMost, forValidity},
	{Recovery, inRetention, checkRecovery, plusOrMinus, forVerdict},
	{CycleStart, inRetention, checkCycleStart, atMost, forValidity},

	// TP-902 5.1, the temperature: enclosure.go
	{TemperatureMax, onProfile, checkTemperatureMax, atMost, forValidity},
	{TemperatureMean, onProfile, checkTemperatureMean, atMost, forValidity},

	// TP-902 6.4, timed by 40 CFR 86.133-96: days.go
	{FirstReading, withDiurnal, checkFirstReading, atMost, forValidity},
	{DayLength, withWholeDays, checkDayLength, plusOrMinus, forValidity},

	// TP-902 5.2.1, the timing: background.go
	{BackgroundLength, inBackground, checkBackgroundLength, plusOrMinus, forValidity},
	{BackgroundMixing, inBackground, checkBackgroundMixing, atMost, forValidity},

	// TP-902 6.2, with the tolerances of 40 CFR 86.138-96: hotsoak.go
	{HotSoakLength, withHotSoak, checkHotSoakLength, plusOrMinus, ofHotSoak},
	{HotSoakSealing, withHotSoak, checkHotSoakSealing, atMost, ofHotSoak},
	{HotSoakEarly, withHotSoak, checkHotSoakEarly, atMost, ofHotSoak},
	{HotSoakMax, withHotSoak, checkHotSoakMax, atMost, ofHotSoak},
	{HotSoakMean, withHotSoak, checkHotSoakMean, plusOrMinus, ofHotSoak},

	// TP-902 6.3: soak.go
	{SoakLength, withSoak, checkSoakLength, atLeast, forValidity},
	{SoakTemperature, withSoak, checkSoakTemperature, atMost, forValidity},

	// TP-902 4 and 5.1, throughout a test
	{WallAgreement, inEnclosure, checkWallAgreement, atMost, ofEachMass},    // enclosure.go
	{WallSensors, inEnclosure, checkWallSensors, atMost, ofEachMass},        // enclosure.go
	{Pressure, inEnclosure, checkPressure, atMost, forValidity},             // enclosure.go
	{SurfaceMin, inEnclosure, checkSurface, atLeast, forValidity},           // enclosure.go
	{RecordInterval, inEnclosure, checkRecordInterval, atMost, forValidity}, // holes.go
	{RecordHoles, inEnclosure, checkRecordHoles, atMost, ofEachMass},        // holes.go
	{Sealed, inEnclosure, checkSealed, atMost, forValidity},                 // sealed.go
	{Concentration, inEnclosure, checkConcentration, atMost, forValidity},   // enclosure.go
	{ZeroSpan, inEnclosure, checkZeroSpan, atMost, ofEachMass},              // analysis.go
	{StreamHoles, withStreams, checkStreamHoles, atMost, ofEachMass},        // streams.go

	// TP-902 5.2.1, the mass: background.go
	{BackgroundMass, inBackground, checkBackgroundMass, atMost, forVerdict},

	// TP-902 5.2.3 (H): retention.go
	{RetentionLoss, withRetentionCycle, checkRetentionLoss, plusOrMinus, forVerdict},

	// 40 CFR 86.121-90: linearity.go
	{LinearityPoints, inLinearity, checkLinearityPoints, atLeast, forValidity},
	{LinearityError, inLinearity, checkLinearityError, plusOrMinus, forVerdict},

	// Lab
	{MassSign, withMass, checkMassSign, leastMass, onlyIfAmiss},          // sign.go
	{AlcoholEntered, always, checkAlcoholEntered, noNumber, onlyIfAmiss}, // alcohol.go
	{Intact, always, checkIntact, noNumber, onlyIfAmiss},                 // integrity.go
	{Clock, always, checkClock, noNumber, onlyIfAmiss},                   // integrity.go
	{Complete, always, checkComplete, noNumber, onlyIfAmiss},             // integrity.go

	// TP-902 6.2 to 6.4, each step by the journal
	{EngineRun, inJournal(withHotSoak), checkEngineRun, engineRunBand, forValidity},        // hotsoak.go
	{HotSoakReading, inJournal(withHotSoak), checkHotSoakReading, atMost, ofHotSoak},       // hotsoak.go
	{HotSoakDone, hotSoakApart, checkHotSoakDone, atMost, onlyIfAmiss},                     // hotsoak.go
	{PurgeResidue, inJournal(withDiurnal), checkPurgeResidue, atMost, forValidity},         // purge.go
	{SoakLength, inJournal(withSoakAlone), checkSoakLength, atLeast, forValidity},          // soak.go
	{SoakTemperature, inJournal(withSoakAlone), checkSoakTemperature, atMost, forValidity}, // soak.go
	{SoakOverrun, inJournal(withDiurnal), checkSoakOverrun, atMost, forValidity},           // soak.go

	// Direct measurements of what a mass rests on
	{LatchStopKnown, inJournal(withLatchStops), checkLatchStop, noNumber, ofEachMass}, // latch.go
	{FIDDrift, inJournal(onEquipment), checkDrift, plusOrMinus, ofEachMass},           // drift.go
	{SystemRecovery, withSystemChecks, checkSystemRecovery, plusOrMinus, forValidity}, // systemcheck.go
	{SystemLeak, withSystemChecks, checkSystemLeak, atMost, forValidity},              // systemcheck.go
	{CellChecks, inJournal(onEquipment), checkCellChecks, noNumber, onlyIfAmiss},      // integrity.go
}

// listed is one line of the checklist.
type listed struct {
	id      RuleID
	applies func(*figures) bool
	check   func(*figures, limit) ruling
	limit   func(*figures, RuleID) limit
	role    role
}

// role is what a check's ruling bears on.
type role int

const (
	forValidity role = iota
	forVerdict       // what an enclosure or analyzer test is about
	onlyIfAmiss      // the validity, and it is left out of the report when it passes
	// These two bear on the validity too, unless the hot soak is judged apart. One of each mass that does not pass
	// is then made of each by itself.
	ofHotSoak
	ofEachMass
)

// The tests that a check may apply to.

func always(*figures) bool         { return true }
func inRetention(f *figures) bool  { return f.kind == Retention }
func inBackground(f *figures) bool { return f.kind == Background }
func inLinearity(f *figures) bool  { return f.kind == Linearity }
func inEnclosure(f *figures) bool {
	return f.kind.TestsEquipment() || inBackground(f) || inRetention(f)
}
func withHotSoak(f *figures) bool        { return f.kind == Diurnal || f.kind == HotSoak }
func withSoak(f *figures) bool           { return f.kind == Diurnal }
func withDiurnal(f *figures) bool        { return f.kind.hasDiurnal() }
func withRetentionCycle(f *figures) bool { return inRetention(f) && !f.propane.endsAtRecovery }
func withWholeDays(f *figures) bool      { return withDiurnal(f) || withRetentionCycle(f) }
func onProfile(f *figures) bool          { return withWholeDays(f) || inBackground(f) }
func onEquipment(f *figures) bool        { return f.kind.TestsEquipment() }
func withSoakAlone(f *figures) bool      { return f.kind == DiurnalOnly }
func withSystemChecks(f *figures) bool   { return onEquipment(f) && isTrue(f.settings.Test.SystemChecks) }
func withLatchStops(f *figures) bool     { return onEquipment(f) && f.settings.Enclosure.HasStops() }
func withMass(f *figures) bool           { return f.weighed }

func withStreams(f *figures) bool {
	return f.settings.Enclosure.Kind == Fixed && len(f.streamsOpen) > 0
}

// journaled is a run whose journal has each step. Another logger's file has none, and the first release's lacks some.
func journaled(f *figures) bool { return f.settings.Revision > 0 && !f.settings.Imported }

func inJournal(applies func(*figures) bool) func(*figures) bool {
	return func(f *figures) bool { return journaled(f) && applies(f) }
}

// The ways in which a report words a limit. The check's own function does the comparing.

func atMost(f *figures, id RuleID) limit      { return limit{Rule: f.rules.Rule(id)} }
func atLeast(f *figures, id RuleID) limit     { return worded(f.rules.Rule(id), "at least ") }
func plusOrMinus(f *figures, id RuleID) limit { return worded(f.rules.Rule(id), "± ") }
func noNumber(*figures, RuleID) limit         { return limit{Rule: Rule{Clause: "Lab"}} }

func worded(rule Rule, prefix string) limit { return limit{rule, fmt.Sprint(prefix, rule.Value)} }
