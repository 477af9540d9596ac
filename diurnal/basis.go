package diurnal

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// basis is how a test's grams become its result, as its entries and its procedure say together.
type basis struct {
	HotSoakCounts, SystemChecks bool
	// EthanolFactor multiplies the FID's mass, for the ethanol that an FID under-reads.
	EthanolFactor float64
	// Standard is the procedure's for this equipment, even where an entered limit replaces it.
	Standard *Standard
	// LimitG is what the reported mass is compared with, or nil.
	LimitG      *Grams
	Preparation []Check
	// Notes say why there is no limit, and how the test deviates from its procedure.
	Notes []string

	test Test
}

// basisOf takes a test that has been resolved, and the numbers that it runs under.
func basisOf(t Test, rules Procedure) basis {
	b := basis{test: t, HotSoakCounts: t.hotSoakCounts(), SystemChecks: t.Kind.TestsEquipment() && isTrue(t.SystemChecks),
		EthanolFactor: t.ethanolFactor(rules)}
	if t.Kind == Background {
		b.LimitG = new(Grams(rules.Value(BackgroundMass)))
	}
	if t.Kind.hasDiurnal() {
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

func (b *basis) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *basis) findLimit() {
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

func (b *basis) noteDeviations() {
	t := b.test
	if !t.onOwnProfile() && t.Kind != HotSoak {
		b.note("The profile is %s, not %s.", t.Profile.Name, t.profileOwner())
	}
	for _, deviation := range t.deviations() {
		b.note("%s%s.", strings.ToUpper(deviation.Problem[:1]), deviation.Problem[1:])
	}
}

// passesUpTo is the most grams that pass. Rounding puts that a little over the limit.
func (b *basis) passesUpTo() *Grams {
	limit, _ := b.test.limit()
	if b.LimitG == nil || limit == nil || !b.test.Kind.hasDiurnal() || b.test.edition().Rounding != HalfEven {
		return b.LimitG
	}
	scale := math.Pow10(limit.decimals)
	lastDigits := math.Floor(limit.Limit*scale + 1e-6)
	return new(Grams((lastDigits + 0.5) / scale * b.test.per()))
}

// state puts a reported mass in the procedure's own unit and rounding. It is nil for unrounded grams.
func (b *basis) state(reported Grams) *Stated {
	t, edition := b.test, b.test.edition()
	if !t.Kind.hasDiurnal() || (edition.Unit == GramsADay && edition.Rounding == Unrounded) {
		return nil
	}
	const shownDecimals = 4
	v := float64(reported) / t.per()
	stated := &Stated{Unit: edition.Unit, Value: v, Unrounded: v, Decimals: shownDecimals}
	limit, _ := t.limit()
	if b.LimitG == nil || limit == nil {
		return stated
	}
	stated.Limit = &limit.Limit
	if edition.Rounding == HalfEven {
		stated.Value, stated.Decimals = Round(v, limit.decimals), limit.decimals
	}
	return stated
}

// passes compares a reported mass with the limit. There must be one.
func (b *basis) passes(reported Grams) bool {
	if stated := b.state(reported); stated != nil {
		return stated.Value <= *stated.Limit
	}
	return reported <= *b.LimitG
}

// ResultUnit is what a procedure states its result and its limits in.
type ResultUnit string

// The units of a result. The gallon is the US one, of the tank's nominal capacity.
const (
	GramsADay    ResultUnit = "g/day"
	GramsAGallon ResultUnit = "g/gal/day"
)

const litersPerGallon = 3.785411784

// per is the grams a day that 1 in the procedure's unit stands for.
func (t Test) per() float64 {
	if t.edition().Unit == GramsAGallon {
		return t.Equipment.TankL / litersPerGallon
	}
	return 1
}

// Rounding is what is done to a result before it is compared with its limit.
type Rounding string

// The roundings.
const (
	Unrounded Rounding = "none"
	// HalfEven is 40 CFR 1065.20(e): once, to the decimals of the standard, and an exact tie to the even digit.
	HalfEven Rounding = "half-even"
)

// Round is [HalfEven]. It goes by the number's decimal digits, so that 1.85 is a tie although no float is quite that.
func Round(v float64, decimals int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 14, 64), "e")
	power, _ := strconv.Atoi(exponent)
	shifted, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(power+decimals), 64)
	return math.RoundToEven(shifted) / math.Pow10(decimals)
}

func decimalsOf(n json.Number) int {
	_, fraction, _ := strings.Cut(string(n), ".")
	return len(fraction)
}

// Stated is a result as its procedure states it, where that is not simply in grams and unrounded.
type Stated struct {
	Unit ResultUnit `json:"unit"`
	// Value is rounded to Decimals if the procedure says so and there is a limit to take them from.
	Value     float64  `json:"value"`
	Unrounded float64  `json:"unrounded"`
	Decimals  int      `json:"decimals"`
	Limit     *float64 `json:"limit,omitempty"`
}

func (s Stated) String() string {
	digits := func(v float64) string { return strconv.FormatFloat(v, 'f', s.Decimals, 64) + " " + string(s.Unit) }
	if s.Limit == nil {
		return digits(s.Value)
	}
	return digits(s.Value) + ", limit " + digits(*s.Limit)
}

// roundingMatters reports whether a mass over its limit would meet it once rounded to the limit's digits.
func roundingMatters(mass, limit Grams) bool {
	scale := 10.0 // the shortest standards are printed with one decimal
	for scale < 1e6 && math.Abs(float64(limit)*scale-math.Round(float64(limit)*scale)) > 1e-6 {
		scale *= 10
	}
	return mass > limit && math.Round(float64(mass)*scale) <= math.Round(float64(limit)*scale)
}
