package control

import "math"

const (
	// headroomF keeps both the controller's sensor and the enclosure temperature clear of the interlock's limit.
	headroomF = 5
	// clearanceF keeps the surface clear of its limit, and of the alarm that comes 3 °F before it.
	clearanceF = 5

	// Until its response is found, an enclosure is assumed to have the shortest lag and the longest dead time.
	eagerLag, longDeadTime = 120, 270

	// typicalSurface is the default for [diurnal.Response.SurfaceS], and the lowest value that is believed.
	typicalSurface = 800
	// spare allows for an error in the lag or in that figure.
	spare = 1.25
)

// limit bounds a test's set point.
func (l *Loop) limit(setPoint float64, target Target) float64 {
	if !math.IsNaN(l.tempF) {
		still := l.tempF + l.offset.value
		setPoint = max(still+clamp(setPoint-still, l.mostDemand(target)), l.lowest())
	}
	return min(max(setPoint, l.surfaceMinF), max(l.highest(), float64(target.Now)))
}

// highest is the highest set point that would be safe even if the controller were left at it.
func (l *Loop) highest() float64 { return l.maxTempF - headroomF + min(0, l.offset.value) }

// lowest is the set point that cools as fast as the surface limit allows. It predicts the surface temperature, because
// the sensor shows a demand a dead time too late. It is NaN while the enclosure temperature is missing.
func (l *Loop) lowest() float64 {
	lag, deadTime := float64(eagerLag), float64(longDeadTime)
	if l.response.Found() {
		lag, deadTime = l.tuning.lag, l.tuning.deadTime
	}
	room := max(0, l.tempF-l.surfaceMinF-clearanceF)
	surface := spare * max(typicalSurface, float64(l.response.SurfaceS)) * (1 + l.surface.caution)
	fastest := room / (surface + deadTime) // the temperature keeps falling for a dead time, and the surface with it
	return l.tempF + l.offset.value - lag*fastest
}

// surface slows the cooling further while its sensor reads near the limit.
type surface struct{ caution float64 }

const (
	// mostCaution still leaves the cooling that a profile needs, so a sensor that reads far too low stops no test.
	mostCaution = 3
	// These are the times for the caution to rise by 1, and to fall by 1.
	cautionRises, cautionFalls = 60, 1800
)

func (s *surface) watch(reads, least float64) {
	if reads < least+clearanceF {
		s.caution = min(mostCaution, s.caution+period/cautionRises)
	} else {
		s.caution = max(0, s.caution-period/cautionFalls)
	}
}
