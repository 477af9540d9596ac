package diurnal

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/unit"
)

// Kind is a kind of test.
type Kind string

// The kinds of test.
const (
	Diurnal     Kind = "diurnal" // the full sequence of TP-902 6.2 to 6.4
	DiurnalOnly Kind = "diurnal-only"
	HotSoak     Kind = "hot-soak"
	Background  Kind = "background"
	Retention   Kind = "retention"
	Linearity   Kind = "linearity"
)

// Kinds lists every kind of test.
func Kinds() []Kind { return []Kind{Diurnal, DiurnalOnly, HotSoak, Background, Retention, Linearity} }

// TestsEquipment is false for the checks that prove the cell itself.
func (k Kind) TestsEquipment() bool { return k.hasDiurnal() || k == HotSoak }

// hasDiurnal is true for the two kinds that measure a diurnal.
func (k Kind) hasDiurnal() bool { return k == Diurnal || k == DiurnalOnly }

// Fuel decides whether the ethanol factor applies.
type Fuel string

// The fuels.
const (
	E0  Fuel = "e0"
	E10 Fuel = "e10"
)

// PropaneSource is how a retention check gets its propane.
type PropaneSource string

// The sources of propane.
const (
	Cylinder PropaneSource = "cylinder" // weighed before and after
	Orifice  PropaneSource = "orifice"  // a timed valve on a calibrated orifice
)

// Test is what an operator asks for: who tests what, and how.
type Test struct {
	Kind      Kind      `json:"test"`
	Operator  string    `json:"operator,omitempty"`
	Equipment Equipment `json:"equipment,omitzero"`
	Fuel      Fuel      `json:"fuel,omitempty"`
	Customer  string    `json:"customer,omitempty"`
	FuelLot   string    `json:"fuel_lot,omitempty"`
	// FuelRVPPSI is the fuel's vapor pressure.
	FuelRVPPSI float64 `json:"fuel_rvp_psi,omitempty"`
	// EthanolFactor replaces the fuel's factor when it is not 0.
	EthanolFactor float64 `json:"ethanol_factor,omitempty"`
	Days          int     `json:"days,omitempty"`
	Profile       Profile `json:"profile,omitzero"`
	// Procedure is nil for TP-902 with the cell's own numbers.
	Procedure *Edition `json:"procedure,omitempty"`
	// LimitG is a declared or entered limit. It replaces the standard. LimitPerGal is one for a procedure in that unit.
	LimitG        *Grams      `json:"limit_g,omitempty"`
	LimitPerGal   json.Number `json:"limit_g_per_gal,omitempty"`
	HotSoakCounts *bool       `json:"hot_soak_counts,omitempty"`
	// Reason says why the test may run on a cell whose checks are overdue or failed.
	Reason      string       `json:"reason,omitempty"`
	Alcohol     Alcohol      `json:"alcohol,omitzero"`
	Preparation *Preparation `json:"preparation,omitempty"`
	// RepeatIfInvalid has a lost diurnal start again by itself. Repeats names the lost runs that this one follows.
	RepeatIfInvalid bool     `json:"repeat_if_invalid,omitempty"`
	Repeats         []string `json:"repeats,omitempty"`

	// SystemChecks has one made before and after a test of equipment. Nil leaves that to the cell.
	SystemChecks *bool `json:"system_checks,omitempty"`

	MixHours float64       `json:"mix_hours,omitempty"` // background: sealed mixing before the initial reading
	Propane  PropaneSource `json:"propane,omitempty"`   // retention
	PropaneG Grams         `json:"propane_g,omitempty"` // retention: the mass to aim for
	Ranges   []int         `json:"ranges,omitempty"`    // linearity: the FID ranges to check; none means all
}

const (
	maxDays = 30
	maxText = 2000
)

// Resolve fills in a test's defaults and refuses an impossible entry with a [FieldError].
func (t Test) Resolve(enclosure Enclosure, procedure Procedure) (Test, error) {
	t.Kind = Kind(strings.ReplaceAll(strings.ToLower(string(t.Kind)), "_", "-"))
	t.Fuel = Fuel(strings.ToLower(string(t.Fuel)))
	if !slices.Contains(Kinds(), t.Kind) {
		return t, &FieldError{"test", fmt.Sprintf("unknown test %q; expected one of %v", t.Kind, Kinds())}
	}
	t, err := t.follow()
	if err != nil {
		return t, err
	}
	if t.Days == 0 {
		t.Days = 1
	}
	if t.Kind == Retention && t.PropaneG == 0 {
		t.PropaneG = 4
	}
	if t.Profile, err = t.Profile.Resolve(); err != nil {
		return t, err
	}
	return t, cmp.Or(t.validateEntries(enclosure), t.validateKind(t.Under(procedure)), t.validateVerdict(), t.validateSize())
}

// validateSize bounds the whole test, since the queue and the run each store it as one entry.
func (t Test) validateSize() error {
	const most = 128 << 10
	if text, _ := json.Marshal(t); len(text) > most { // a number that is not finite has been refused
		return &FieldError{"test", fmt.Sprintf("its entries, profile and procedure take %d KiB, and %d is the most", len(text)>>10, most>>10)}
	}
	return nil
}

func (t Test) validateEntries(enclosure Enclosure) error {
	e := t.Equipment
	err := cmp.Or(
		CheckText("operator", t.Operator), CheckText("name", e.Name), CheckText("reason", t.Reason),
		CheckText("repeats", strings.Join(t.Repeats, " ")), CheckText("profile", t.Profile.Name),
		CheckText("customer", t.Customer), CheckText("maker", e.Maker), CheckText("model", e.Model),
		CheckText("serial", e.Serial), CheckText("family", e.Family), CheckText("fuel_lot", t.FuelLot),
		within("fuel_rvp_psi", t.FuelRVPPSI, 0, 20), t.validateUnit(),
		within("days", t.Days, 1, maxDays), within("displacement_cc", e.DisplacementCC, 0, 10000),
		within("tank_l", e.TankL, 0, 1000), t.validateAlcohol(), t.Preparation.validate())
	if err != nil {
		return err
	}
	if t.Fuel != "" && t.Fuel != E0 && t.Fuel != E10 {
		return &FieldError{"fuel", fmt.Sprintf("unknown fuel %q; expected e0 or e10", t.Fuel)}
	}
	if v, room := e.VolumeFt3, enclosure.smallest(); v != nil && !(*v >= 0 && *v < room) {
		problem := fmt.Sprintf("equipment of %g ft³ is impossible in an enclosure of %g ft³", *v, room)
		return &FieldError{"volume_ft3", problem}
	}
	if t.EthanolFactor != 0 {
		err = within("ethanol_factor", t.EthanolFactor, 1, 2)
	}
	if err == nil && t.LimitG != nil {
		err = within("limit_g", *t.LimitG, 0.001, 1000)
	}
	return err
}

// validateUnit keeps a limit from being taken in a unit that it was not meant in.
func (t Test) validateUnit() error {
	e := t.edition()
	switch perGallon := e.Unit == GramsAGallon && t.Kind.hasDiurnal(); {
	case perGallon && t.LimitG != nil:
		return &FieldError{"limit_g", e.Name + " is in grams a day for each gallon; give the limit as limit_g_per_gal"}
	case perGallon && t.Equipment.TankL < 0.01:
		return &FieldError{"tank_l", "missing; " + e.Name + " states its result for each gallon of the tank"}
	case t.LimitPerGal == "":
		return nil
	case !perGallon:
		return &FieldError{"limit_g_per_gal", e.Name + " is in grams a day; give the limit as limit_g"}
	}
	return checkLimit("limit_g_per_gal", t.LimitPerGal)
}

func (t Test) validateKind(p Procedure) error {
	if t.Days > 1 && !t.Kind.hasDiurnal() {
		return &FieldError{"days", fmt.Sprintf("a %s test does not run for several days", t.Kind)}
	}
	if t.RepeatIfInvalid && !t.Kind.hasDiurnal() {
		return &FieldError{"repeat_if_invalid", "only a diurnal can be repeated with nobody there"}
	}
	if t.RepeatIfInvalid && t.hotSoakCounts() {
		return &FieldError{"repeat_if_invalid", "a repeat has no hot soak, so it cannot stand for a test whose hot soak counts"}
	}
	if len(t.Repeats) > 0 && t.Kind != DiurnalOnly {
		return &FieldError{"repeats", "only a diurnal-only test repeats another"}
	}
	if isTrue(t.SystemChecks) && !t.Kind.TestsEquipment() {
		return &FieldError{"system_checks", "only a test of equipment has them"}
	}
	if t.MixHours != 0 && t.Kind != Background {
		return &FieldError{"mix_hours", "only a background check mixes first"}
	}
	if t.Kind == Retention {
		return t.validateRetention(p)
	}
	return within("mix_hours", t.MixHours, 0, p.Value(BackgroundMixing))
}

func (t Test) validateRetention(p Procedure) error {
	if !t.Profile.equal(table61()) {
		return &FieldError{"profile", "a retention check follows TP-902's profile (5.2.3)"}
	}
	if t.Propane != "" && t.Propane != Cylinder && t.Propane != Orifice {
		return &FieldError{"propane", fmt.Sprintf("unknown source %q; expected cylinder or orifice", t.Propane)}
	}
	if !p.numbers().AllowsPropane(unit.Grams(t.PropaneG)) {
		return &FieldError{"propane_g", fmt.Sprintf("%g g; expected %s", t.PropaneG, p.numbers().PropaneBands())}
	}
	return nil
}

// validateVerdict asks for whatever a verdict would otherwise have to guess.
func (t Test) validateVerdict() error {
	if !t.Kind.hasDiurnal() {
		return nil
	}
	if limit, err := t.Limit(); err != nil || limit == nil {
		return err
	}
	if t.Equipment.ModelYear >= firstCombinedYear && t.HotSoakCounts == nil {
		const problem = "from model year %d, say whether the hot soak counts toward the limit"
		return &FieldError{"hot_soak_counts", fmt.Sprintf(problem, firstCombinedYear)}
	}
	if counts := t.prescribedCounting(); counts != nil && *counts != t.hotSoakCounts() {
		return &FieldError{"hot_soak_counts", fmt.Sprintf("for this equipment, %s says %t", t.edition().Name, *counts)}
	}
	if t.hotSoakCounts() && t.Kind == DiurnalOnly {
		return &FieldError{"hot_soak_counts", "the hot soak cannot count in a test that has none"}
	}
	if t.Fuel == "" && t.EthanolFactor == 0 {
		return &FieldError{"fuel", "a verdict needs the fuel, e0 or e10: it changes the result by 8 %"}
	}
	if t.Equipment.VolumeFt3 == nil {
		return &FieldError{"volume_ft3", "a verdict needs the equipment's volume in ft³; enter 0 to subtract none"}
	}
	return nil
}

func (t Test) hotSoakCounts() bool { return isTrue(t.HotSoakCounts) }

// Alcohol is the correction of TP-902 5.2.3: each concentration becomes C − r × alcohol.
type Alcohol struct {
	ResponseFactor float64              `json:"response_factor"`
	PPMC           map[ReadingName]PPMC `json:"ppmc,omitempty"`
}

func (a Alcohol) measured() bool { return len(a.PPMC) > 0 }

// readings lists those that the result rests on, and the others that the test may take.
func (t Test) readings() (counted, others []ReadingName) {
	hotSoak := []ReadingName{HotSoakInitial, HotSoakFinal}
	switch t.Kind {
	case HotSoak:
		return hotSoak, nil
	case Background:
		return []ReadingName{Initial, Final}, nil
	case Retention:
		return []ReadingName{Initial, RecoveryReading, Final}, []ReadingName{Reread}
	case Linearity:
		return nil, nil
	default:
	}
	for day := range min(t.Days, maxDays) + 1 {
		counted = append(counted, DayReading(day))
	}
	if t.Kind == Diurnal && t.hotSoakCounts() {
		return append(counted, hotSoak...), nil
	} else if t.Kind == Diurnal {
		others = hotSoak
	}
	return counted, others
}

func (t Test) validateAlcohol() error {
	if !t.Alcohol.measured() {
		return within("response_factor", t.Alcohol.ResponseFactor, 0, 1.5)
	}
	all := slices.Concat(t.readings())
	for name, c := range t.Alcohol.PPMC {
		if !slices.Contains(all, name) {
			return &FieldError{"alcohol", fmt.Sprintf("this test has no reading %q; it has %v", name, all)}
		}
		if err := within("alcohol", c, 0, 30000); err != nil {
			return err
		}
	}
	return within("response_factor", t.Alcohol.ResponseFactor, 0.1, 1.5)
}

// lacksAlcohol lists the readings that count and have no alcohol entered. It is empty if none was entered at all.
func lacksAlcohol(t Test, wasReread bool) []ReadingName {
	if !t.Alcohol.measured() {
		return nil
	}
	counted, _ := t.readings()
	if wasReread {
		counted = append(counted, Reread)
	}
	return slices.DeleteFunc(counted, func(name ReadingName) bool {
		_, entered := t.Alcohol.PPMC[name]
		return entered
	})
}
