package diurnal

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
)

var (
	// ErrNoStandard means that no standard applies: engines of 80 cc or less, to model year 2023.
	ErrNoStandard = errors.New("no diurnal standard applies at 80 cc or less; the result is for information")
	// ErrUnknownStandard means that the model year is outside the table that we have. The operator enters the limit.
	ErrUnknownStandard = errors.New("the standard is not known")
)

// From this model year the standards cover hot soak plus diurnal, with values that are not built in.
const firstCombinedYear = 2024

// Equipment is what is tested.
type Equipment struct {
	Name            string  `json:"name,omitempty"`
	ModelYear       int     `json:"model_year,omitempty"`
	DisplacementCC  float64 `json:"displacement_cc,omitempty"`
	TankL           float64 `json:"tank_l,omitempty"`
	WalkBehindMower bool    `json:"walk_behind_mower,omitempty"`
	// VolumeFt3 is the air that it displaces. TP-902 gives no figure, so nil means that none was entered.
	VolumeFt3 *CubicFeet `json:"volume_ft3,omitempty"`

	Maker  string `json:"maker,omitempty"`
	Model  string `json:"model,omitempty"`
	Serial string `json:"serial,omitempty"`
	// Family is its evaporative family.
	Family string `json:"family,omitempty"`
}

// LimitClass is one row of a table of standards. A bound that is 0 is open.
type LimitClass struct {
	Class           string  `json:"class" yaml:"class"`
	FromYear        int     `json:"from_year,omitempty" yaml:"from_year"`
	ToYear          int     `json:"to_year,omitempty" yaml:"to_year"`
	FromCC          float64 `json:"from_cc,omitempty" yaml:"from_cc"`
	AboveCC         float64 `json:"above_cc,omitempty" yaml:"above_cc"`
	ToCC            float64 `json:"to_cc,omitempty" yaml:"to_cc"`
	BelowCC         float64 `json:"below_cc,omitempty" yaml:"below_cc"`
	WalkBehindMower *bool   `json:"walk_behind_mower,omitempty" yaml:"walk_behind_mower"`
	// Limit keeps the digits that it was printed with. It is empty for a class that has no standard.
	Limit         json.Number `json:"limit,omitempty" yaml:"limit"`
	PerLitre      float64     `json:"per_litre,omitempty" yaml:"per_litre"`
	HotSoakCounts *bool       `json:"hot_soak_counts,omitempty" yaml:"hot_soak_counts"`
}

func (c LimitClass) check(path string) error {
	err := cmp.Or(CheckText(path+"class", c.Class), within(path+"per_litre", c.PerLitre, 0, 10))
	switch {
	case c.Class == "":
		return &FieldError{path + "class", "missing; expected the words that a report names it by"}
	case c.ToYear != 0 && c.ToYear < c.FromYear:
		return &FieldError{path + "to_year", "it is before from_year"}
	case c.Limit != "":
		return cmp.Or(err, checkLimit(path+"limit", c.Limit))
	}
	return err
}

var plainDecimal = regexp.MustCompile(`^(0|[1-9]\d{0,3})(\.\d{1,6})?$`)

func checkLimit(field string, limit json.Number) error {
	v, _ := limit.Float64() // 0 is refused too
	if !plainDecimal.MatchString(string(limit)) {
		return &FieldError{field, fmt.Sprintf("found %.20q; expected a number as the standard prints it, such as 0.40", limit)}
	}
	return within(field, v, 0.001, 1000)
}

func (e *Edition) classOf(q Equipment) *LimitClass {
	year, cc := q.ModelYear, q.DisplacementCC
	for i, c := range e.Limits {
		inYears := year >= c.FromYear && (c.ToYear == 0 || year <= c.ToYear)
		large := cc >= c.FromCC && (c.AboveCC == 0 || cc > c.AboveCC)
		small := (c.ToCC == 0 || cc <= c.ToCC) && (c.BelowCC == 0 || cc < c.BelowCC)
		if inYears && large && small && (c.WalkBehindMower == nil || *c.WalkBehindMower == q.WalkBehindMower) {
			return &e.Limits[i]
		}
	}
	return nil
}

// Standard is a limit from a procedure's table, in the procedure's unit.
type Standard struct {
	Limit  float64 `json:"limit"`
	Class  string  `json:"class"`
	Source string  `json:"source"`

	decimals int
}

// Standard finds the equipment's. It fails with [ErrNoStandard], [ErrUnknownStandard] or a [FieldError].
func (e *Edition) Standard(q Equipment) (Standard, error) {
	if len(e.Limits) == 0 {
		return Standard{}, fmt.Errorf("%w: %s lists none", ErrUnknownStandard, e.Name)
	}
	if err := cmp.Or(
		within("model_year", q.ModelYear, 1950, 2200),
		within("displacement_cc", q.DisplacementCC, 1, 10000),
	); err != nil {
		return Standard{}, err
	}
	class, isOriginal := e.classOf(q), e.Name == original.Name
	switch {
	case class == nil && isOriginal && q.ModelYear >= firstCombinedYear:
		return Standard{}, fmt.Errorf("%w for model year %d: from %d it covers hot soak plus diurnal",
			ErrUnknownStandard, q.ModelYear, firstCombinedYear)
	case class == nil && isOriginal:
		return Standard{}, fmt.Errorf("%w for model year %d at %g cc: 13 CCR 2754 Table 1 starts later",
			ErrUnknownStandard, q.ModelYear, q.DisplacementCC)
	case class == nil:
		return Standard{}, fmt.Errorf("%w for model year %d at %g cc: no limit of %s fits",
			ErrUnknownStandard, q.ModelYear, q.DisplacementCC, e.Name)
	case class.Limit == "" && isOriginal:
		return Standard{}, ErrNoStandard
	case class.Limit == "":
		return Standard{}, exemptError(class.Class)
	}
	if err := within("tank_l", q.TankL, 0.01, 1000); err != nil && class.PerLitre > 0 {
		return Standard{}, err
	}
	base, _ := class.Limit.Float64()                             // Check has read it
	limit := math.Round((base+class.PerLitre*q.TankL)*1e9) / 1e9 // drops binary dust, not digits
	return Standard{limit, class.Class, e.LimitsSource, decimalsOf(class.Limit)}, nil
}

// exemptError is an [ErrNoStandard] for another class.
type exemptError string

func (e exemptError) Error() string {
	return "no standard applies to " + string(e) + "; the result is for information"
}
func (exemptError) Is(err error) bool { return err == ErrNoStandard }

// Standard is the diurnal limit of 13 CCR 2754, Table 1, in grams a day.
func (e Equipment) Standard() (Grams, error) {
	s, err := original.Standard(e)
	return Grams(s.Limit), err
}

// Limit is the grams that the test is compared with: the entered limit, or else the standard. It is nil when there
// is none.
func (t Test) Limit() (*Grams, error) {
	limit, err := t.limit()
	if limit == nil {
		return nil, err
	}
	return new(Grams(limit.Limit * t.per())), nil
}

// limit is in the procedure's unit. One that was entered has no source.
func (t Test) limit() (*Standard, error) {
	field := "limit_g"
	if t.edition().Unit == GramsAGallon {
		field = "limit_g_per_gal"
	}
	switch perGallon, _ := t.LimitPerGal.Float64(); {
	case t.LimitG != nil:
		digits := json.Number(strconv.FormatFloat(float64(*t.LimitG), 'f', -1, 64))
		return &Standard{Limit: float64(*t.LimitG), decimals: max(2, decimalsOf(digits))}, nil
	case t.LimitPerGal != "":
		return &Standard{Limit: perGallon, decimals: decimalsOf(t.LimitPerGal)}, nil
	case t.Equipment.ModelYear == 0, len(t.edition().Limits) == 0:
		return nil, nil
	}
	standard, err := t.edition().Standard(t.Equipment)
	switch {
	case errors.Is(err, ErrNoStandard):
		return nil, nil
	case errors.Is(err, ErrUnknownStandard):
		return nil, &FieldError{field, err.Error() + "; enter the limit"}
	case err != nil:
		return nil, err
	}
	return &standard, nil
}
