package procedure

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"sheddaq/diurnal/internal/unit"
)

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

// RoundingMatters reports whether a mass over its limit would meet it once rounded to the limit's digits.
func RoundingMatters(mass, limit unit.Grams) bool {
	scale := 10.0 // the shortest standards are printed with one decimal
	for scale < 1e6 && math.Abs(float64(limit)*scale-math.Round(float64(limit)*scale)) > 1e-6 {
		scale *= 10
	}
	return mass > limit && math.Round(float64(mass)*scale) <= math.Round(float64(limit)*scale)
}
