package diurnal_test

import (
	"regexp"
	"testing"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestEveryCheckAndChannelHasAName(t *testing.T) {
	names, raw := diurnal.Names(), regexp.MustCompile(`_|deg[FC]`)
	for _, r := range []ideal.Record{ideal.Diurnal(1), ideal.Background(), ideal.Retention(), ideal.Linearity(15, 30, 45, 60, 75, 90)} {
		for _, c := range diurnal.Evaluate(r.Record).Checks {
			if names[string(c.ID)] == "" || raw.MatchString(diurnal.Name(c.ID)+diurnal.Plain(c.Unit+" "+c.Detail)) {
				t.Errorf("%+v", c)
			}
		}
		for _, channel := range r.Settings.Channels {
			if names[string(channel)] == "" {
				t.Errorf("the channel %s has none", channel)
			}
		}
	}
}

func TestASentenceIsPutInCelsius(t *testing.T) {
	for fahrenheit, want := range map[string]string{
		"bring the walls to 95 °F": "bring the walls to 35.0 °C", "+1.8 °F from the target": "+1.0 °C from the target",
		"the tolerance is 9 °F": "the tolerance is 5.0 °C", "they differ by 36 °F": "they differ by 20.0 °C",
	} {
		if got := diurnal.InCelsius(fahrenheit); got != want {
			t.Errorf("%q; want %q", got, want)
		}
	}
}
