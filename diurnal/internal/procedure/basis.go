package procedure

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"sheddaq/diurnal/internal/unit"
)

// Basis is how a test's grams become its result, as its entries and its procedure say together.
type Basis struct {
	HotSoakCounts, SystemChecks bool
	// EthanolFactor multiplies the FID's mass, for the ethanol that an FID under-reads.
	EthanolFactor float64
	// Standard is the procedure's for this equipment, even where an entered limit replaces it.
	Standard *Standard
	// LimitG is what the reported mass is compared with, or nil.
	LimitG      *unit.Grams
	Preparation []Check
	// Notes say why there is no limit, and how the test deviates from its procedure.
	Notes []string

	test Test
}

// BasisOf takes a test that has been resolved, and the numbers that it runs under.
func BasisOf(t Test, rules Procedure) Basis {
	b := Basis{test: t, HotSoakCounts: t.hotSoakCounts(), SystemChecks: t.Kind.TestsEquipment() && isTrue(t.SystemChecks),
		EthanolFactor: t.ethanolFactor(rules)}
	if t.Kind == Background {
		b.LimitG = new(unit.Grams(rules.Value(BackgroundMass)))
	}
	if t.Kind.HasDiurnal() {
		b.findLimit()
	}
	if t.Kind.TestsEquipment() {
		b.Preparation = t.Preparation.checks(rules, t.edition().Preparation)
		b.noteDeviations()
	}
	return b
}

func (t Test) ethanolFactor(rules Procedure) float64 {
	switch {
	case t.Alcohol.measured():
		return 1
	case t.EthanolFactor != 0:
		return t.EthanolFactor
	case t.Fuel == E10:
		return rules.Value(EthanolFactor)
	}
	return 1
}

func (b *Basis) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *Basis) findLimit() {
	t := b.test
	standard, noStandard := t.edition().Standard(t.Equipment)
	if noStandard == nil && t.onOwnProfile() {
		b.Standard = &standard
	}
	limit, err := t.Limit()
	if limit == nil {
		err = cmp.Or(err, noStandard)
	}
	switch {
	case t.LimitG != nil || t.LimitPerGal != "":
		b.note("The limit was entered by the operator.")
		b.LimitG = limit
	case t.Equipment.ModelYear == 0:
		b.note("No verdict: neither a model year nor a limit was entered.")
	case err != nil:
		b.note("No verdict: %v.", err)
	case !t.onOwnProfile():
		b.note("No verdict: the standard applies to %s profile, and no limit was entered for this one.", t.profileOwner())
	default:
		b.LimitG = limit
	}
}

func (t Test) profileOwner() string {
	if t.edition().Name == original.Name {
		return "TP-902's"
	}
	return "the procedure's"
}

func (b *Basis) noteDeviations() {
	t := b.test
	if !t.onOwnProfile() && t.Kind != HotSoak {
		b.note("The profile is %s, not %s.", t.Profile.Name, t.profileOwner())
	}
	for _, deviation := range t.deviations() {
		b.note("%s%s.", strings.ToUpper(deviation.Problem[:1]), deviation.Problem[1:])
	}
}

// State puts a reported mass in the procedure's own unit and rounding. It is nil for unrounded grams. The second
// result is the most grams that pass, which rounding puts a little over the limit.
func (b *Basis) State(reported unit.Grams) (_ *Stated, passesUpTo *unit.Grams) {
	t, edition := b.test, b.test.edition()
	if !t.Kind.HasDiurnal() || (edition.Unit == GramsADay && edition.Rounding == Unrounded) {
		return nil, b.LimitG
	}
	const shownDecimals = 4
	v := float64(reported) / t.per()
	stated := &Stated{Unit: edition.Unit, Value: v, Unrounded: v, Decimals: shownDecimals}
	limit, _ := t.limit()
	if b.LimitG == nil || limit == nil {
		return stated, b.LimitG
	}
	stated.Limit = &limit.Limit
	if edition.Rounding != HalfEven {
		return stated, b.LimitG
	}
	stated.Value, stated.Decimals = Round(v, limit.decimals), limit.decimals
	scale := math.Pow10(limit.decimals)
	lastDigits := math.Floor(limit.Limit*scale + 1e-6)
	return stated, new(unit.Grams((lastDigits + 0.5) / scale * t.per()))
}
