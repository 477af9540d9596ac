package diurnal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
)

// Profile is one 24-hour temperature cycle, linear between its points.
type Profile struct {
	Name   string         `json:"name"`
	Points []ProfilePoint `json:"points"`
}

// ProfilePoint is one row of a profile's table.
type ProfilePoint struct {
	Hour  float64    `json:"hour"`
	TempF Fahrenheit `json:"temp_f"`
}

// table61 is the procedure's own profile: TP-902 Table 6-1.
func table61() Profile { return original.Profile.Table() }

func epaProfile() Profile {
	return hourly("epa", 72.0, 72.5, 75.5, 80.3, 85.2, 89.4, 93.1, 95.1, 95.8, 96.0, 95.5, 94.1, 91.7,
		88.6, 85.5, 82.8, 80.9, 79.0, 77.2, 75.8, 74.7, 73.9, 73.3, 72.6, 72.0)
}

func hourly(name string, temps ...Fahrenheit) Profile {
	p := Profile{Name: name}
	for hour, f := range temps {
		p.Points = append(p.Points, ProfilePoint{float64(hour), f})
	}
	return p
}

// NamedProfile returns "tp-902" (TP-902 Table 6-1, 65-105-65 °F) or "epa" (40 CFR 86, 72-96-72 °F).
func NamedProfile(name string) (Profile, bool) {
	name = strings.ToLower(name)
	for _, p := range []Profile{table61(), epaProfile()} {
		if p.Name == name {
			return p, true
		}
	}
	return Profile{Name: name}, false
}

// equal is for resolved profiles. It compares them whole, so that a stored run whose profile was resolved as a
// lab's own keeps the result that it was stored with.
func (p Profile) equal(other Profile) bool {
	return p.Name == other.Name && slices.Equal(p.Points, other.Points)
}

// Resolve fills in the table of a profile given by name alone. No profile at all means TP-902's, and so does a
// copy of its table under a name of the lab's. It refuses a table that is not one whole cycle, or that borrows a
// built-in name for other numbers.
func (p Profile) Resolve() (Profile, error) {
	nameAlone := len(p.Points) == 0
	if named, builtIn := NamedProfile(p.Name); builtIn {
		if nameAlone || slices.Equal(p.Points, named.Points) {
			return named, nil
		}
		problem := fmt.Sprintf("%q is the name of a built-in profile; give your table another", p.Name)
		return p, &FieldError{"profile", problem}
	}
	if nameAlone && p.Name != "" {
		return p, &FieldError{"profile", fmt.Sprintf("unknown profile %q; expected tp-902, epa or a table", p.Name)}
	}
	if own := table61(); nameAlone || slices.Equal(p.Points, own.Points) {
		return own, nil
	}
	p.Name = cmp.Or(p.Name, "custom")
	return p, p.validate()
}

func (p Profile) validate() error {
	if len(p.Points) > 1441 {
		return &FieldError{"profile", "more than 1,441 points; give at most one a minute"}
	}
	for i, pt := range p.Points {
		if i > 0 && !(pt.Hour > p.Points[i-1].Hour) {
			problem := fmt.Sprintf("hour %g comes after hour %g; the hours must rise", pt.Hour, p.Points[i-1].Hour)
			return &FieldError{"profile", problem}
		}
		if !(pt.TempF >= 50 && pt.TempF <= 115) {
			return &FieldError{"profile", fmt.Sprintf("%g °F at hour %g; expected 50 to 115 °F", pt.TempF, pt.Hour)}
		}
	}
	first, last := p.Points[0], p.Points[len(p.Points)-1]
	if first.Hour != 0 || last.Hour != 24 {
		problem := fmt.Sprintf("runs from hour %g to %g; expected 0 to 24", first.Hour, last.Hour)
		return &FieldError{"profile", problem}
	}
	if first.TempF != last.TempF {
		problem := fmt.Sprintf("starts at %g °F and ends at %g °F; a cycle ends where it began",
			first.TempF, last.TempF)
		return &FieldError{"profile", problem}
	}
	return nil
}

// At is the temperature that long into the cycle, which repeats each day.
func (p Profile) At(t Seconds) Fahrenheit {
	hour := math.Mod(float64(max(t, 0)/Hour), 24)
	i := sort.Search(len(p.Points), func(i int) bool { return p.Points[i].Hour > hour })
	a, b := p.Points[i-1], p.Points[i]
	return a.TempF + (b.TempF-a.TempF)*Fahrenheit((hour-a.Hour)/(b.Hour-a.Hour))
}

// Target is the temperature that the enclosure must follow, that long into a phase.
func (s *Settings) Target(phase Phase, elapsed Seconds) Fahrenheit {
	if phase == PhaseDiurnal {
		return s.Test.Profile.At(elapsed)
	}
	if phase == PhaseRetention {
		return s.Test.Profile.At(elapsed + s.Procedure.Seconds(RetentionStartHour))
	}
	provesEnclosure := s.Test.Kind == Retention || s.Test.Kind == Background
	atHotSoak := phase == PhasePreheat || phase == PhaseHotSoak || s.Test.Kind == HotSoak ||
		(phase == PhaseCheckBefore && s.Test.Kind == Diurnal)
	switch {
	case provesEnclosure:
		return Fahrenheit(s.Procedure.Value(CheckSetPoint))
	case atHotSoak:
		return Fahrenheit(s.Procedure.Value(HotSoakSetPoint))
	}
	return s.Test.Profile.At(0)
}
