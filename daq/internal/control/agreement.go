package control

import (
	"fmt"
	"math"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
)

// agreementF is how far the controller's sensor may be from the enclosure temperature. A controller with the wrong unit
// or word order is further off, and would misread a set point in the same way.
const agreementF = 15

// Compare checks the controller's sensor against the enclosure temperature. While either is missing, the last result holds.
func (l *Loop) Compare(seen *signal.Seen) {
	if difference := math.Abs(seen.Number(configs.Controller) - float64(seen.Walls())); !math.IsNaN(difference) {
		l.agrees = difference <= agreementF
		l.everAgreed = l.everAgreed || l.agrees
	}
}

// Believed reports whether the controller's sensor has ever agreed with the enclosure temperature.
func (l *Loop) Believed() bool { return l.everAgreed }

// Believe records that the controller's sensor agreed before a restart.
func (l *Loop) Believe() { l.everAgreed = true }

// Problem describes a present disagreement, or is empty.
func (l *Loop) Problem(seen *signal.Seen) string {
	if l.agrees || !seen.Good(configs.Controller) || !seen.Walls().Good() {
		return ""
	}
	return fmt.Sprintf("the controller reads %.1f °F while the walls read %.1f °F, so no set point is sent to it",
		seen.Number(configs.Controller), float64(seen.Walls()))
}

// MaySend reports whether the set point may be written. Unless the controller's sensor agrees now, only an urgent one
// may be. If the sensor has never agreed, the set point must also be lower than the present one, which is safe in any unit.
func (l *Loop) MaySend(want signal.Want, seen *signal.Seen) bool {
	if l.agrees || !seen.Has(configs.Controller) {
		return true
	}
	return want.Urgent && (l.everAgreed || float64(want.SetPoint) < seen.Number(configs.SetPoint))
}
