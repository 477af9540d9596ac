package diurnal

import "fmt"

// EventControl is what the temperature control found. Name is "found" or "backed_off", and Entry is a [Response]
// in JSON. No result depends on it.
const EventControl EventKind = "control"

// Response is how an enclosure's temperature answers its controller's set point.
type Response struct {
	// LagS is the time constant with which the temperature closes in on a set point. It is 0 until it has been found.
	LagS Seconds `json:"lag_s"`
	// DeadTimeS passes before the temperature begins to move.
	DeadTimeS Seconds `json:"dead_time_s"`
	// OffsetF is the set point minus the enclosure temperature, once that is at rest.
	OffsetF Fahrenheit `json:"offset_f"`
	// SurfaceS is how many °F the heat exchanger is from the air for each °F a second that the air moves. It is 0
	// where no sensor showed it.
	SurfaceS Seconds `json:"surface_s,omitempty"`
	// BackedOff is how many times the control has halved its pace because the temperature hunted.
	BackedOff int `json:"backed_off,omitempty"`
}

// Found reports whether the lag, the dead time and the offset are known.
func (r Response) Found() bool { return r.LagS > 0 }

func (r Response) String() string {
	text := "lag, dead time and offset not found yet"
	if r.Found() {
		text = fmt.Sprintf("lag %.1f min, dead time %.0f s, offset %+.1f °F",
			float64(r.LagS/Minute), float64(r.DeadTimeS), float64(r.OffsetF))
	}
	if r.BackedOff > 0 {
		text += fmt.Sprintf("; slowed to 1/%d because the walls hunted", 1<<r.BackedOff)
	}
	return text
}
