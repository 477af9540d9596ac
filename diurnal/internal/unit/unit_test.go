package unit

import (
	"math"
	"testing"
)

func TestConversions(t *testing.T) {
	if r := Fahrenheit(65).Rankine(); math.Abs(r-524.67) > 1e-9 {
		t.Error(r)
	}
	for s, want := range map[Seconds]string{Day + 61: "24:01:01", -90: "-0:01:30", -0.4: "0:00:00"} {
		if s.String() != want {
			t.Errorf("%s; want %s", s, want)
		}
	}
}

func TestANumberThatIsMissingIsNeverZero(t *testing.T) {
	if Known(math.NaN()) != nil || Known(math.Inf(1)) != nil || *Known(0.0) != 0 {
		t.Error("Known")
	}
	if OrElse(math.NaN(), 2) != 2 || OrElse(0, 2) != 0 {
		t.Error("OrElse")
	}
}

func TestBinaryRoundingExceedsNoLimit(t *testing.T) {
	warm, target := 68.1, 65.1
	if Exceeds(warm-target+1e-12, 3) || !Exceeds(3.0001, 3) || Exceeds(3, 3) {
		t.Fail()
	}
}
