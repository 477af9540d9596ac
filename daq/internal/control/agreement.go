package control

import (
	"fmt"
	"math"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
)

// agreementF is how far the controller's sensor may be from the walls. One in the wrong unit or word order is
// further, and would take a set point just as wrongly.
const agreementF = 15

// Compare holds the controller's sensor against the walls. While either is missing, the last finding stands.
func (l *Loop) Compare(seen *signal.Seen) {
	if apart := math.Abs(seen.Number(configs.Controller) - float64(seen.Walls())); !math.IsNaN(apart) {
		l.agrees = apart <= agreementF
		l.everAgreed = l.everAgreed || l.agrees
	}
}

// Believed reports whether the controller's sensor has ever been seen to be right.
func (l *Loop) Believed() bool { return l.everAgreed }

// Believe takes up an earlier daemon's finding that it was.
func (l *Loop) Believe() { l.everAgreed = true }

// Problem is empty unless it is seen to be wrong now.
func (l *Loop) Problem(seen *signal.Seen) string {
	if l.agrees || !seen.Good(configs.Controller) || !seen.Walls().Good() {
		return ""
	}
	return fmt.Sprintf("the controller reads %.1f °F while the walls read %.1f °F, so no set point is sent to it",
		seen.Number(configs.Controller), float64(seen.Walls()))
}

// MaySend lets an urgent set point through to a controller that has once been seen to be right. To any other it
// goes only if it is lower than the one that the controller has, which is safe in whatever unit.
func (l *Loop) MaySend(want signal.Want, seen *signal.Seen) bool {
	if l.agrees || !seen.Has(configs.Controller) {
		return true
	}
	return want.Urgent && (l.everAgreed || float64(want.SetPoint) < seen.Number(configs.SetPoint))
}
