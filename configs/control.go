package configs

import (
	"time"

	"sheddaq/diurnal"
)

// Control tunes the trim that is added to the controller's set point. The daemon works out each value that the cell file
// omits: see [Control.Given].
type Control struct {
	Lead     time.Duration      `yaml:"lead"` // feed-forward: about the enclosure's time constant
	Gain     float64            `yaml:"gain"`
	Integral time.Duration      `yaml:"integral"`
	TrimF    diurnal.Fahrenheit `yaml:"trim_f"`
	IdleF    diurnal.Fahrenheit `yaml:"idle_f"`

	// omitted marks the values that the cell file left out.
	omitted ControlValues
}

// ControlValues picks out some of the tuning values of a [Control].
type ControlValues struct{ Lead, Gain, Integral, TrimF bool }

// Names lists them as a cell file spells them.
func (v ControlValues) Names() (names []string) {
	for i, picked := range [...]bool{v.Lead, v.Gain, v.Integral, v.TrimF} {
		if picked {
			names = append(names, [...]string{"lead", "gain", "integral", "trim_f"}[i])
		}
	}
	return names
}

// Given marks the values that the daemon must obey: those that the cell file states, and those that a program has changed
// since. If the Control did not come from a file, it marks them all.
func (c Control) Given() ControlValues {
	stock := defaultControl()
	return ControlValues{
		Lead:     !c.omitted.Lead || c.Lead != stock.Lead,
		Gain:     !c.omitted.Gain || c.Gain != stock.Gain,
		Integral: !c.omitted.Integral || c.Integral != stock.Integral,
		TrimF:    !c.omitted.TrimF || c.TrimF != stock.TrimF,
	}
}

func (d *document) omittedControl() ControlValues {
	omits := func(key string) bool { return !d.has("control", key) }
	return ControlValues{Lead: omits("lead"), Gain: omits("gain"), Integral: omits("integral"), TrimF: omits("trim_f")}
}

func defaultControl() Control {
	return Control{Lead: 390 * time.Second, Gain: 2, Integral: 10 * time.Minute, TrimF: 6, IdleF: 70}
}

func (c Control) bounds() []bounds {
	return []bounds{
		{"control lead", c.Lead.Seconds(), 0, 3600}, {"control gain", c.Gain, 0, 10},
		{"control integral", c.Integral.Seconds(), 60, 86400}, {"control trim_f", float64(c.TrimF), 0, 10},
		{"control idle_f", float64(c.IdleF), 50, 80},
	}
}
