package sequence

import (
	"cmp"
	"encoding/json"
	"fmt"

	"sheddaq/configs"
	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const (
	// A weight is taken once the balance has called it stable for stableScans, within stableG.
	stableScans, stableG = 5, 0.0201
	balancePatience      = 45 * diurnal.Seconds(1)
	balanceTries         = 3
	// byBalance is the journal's author for a weight that was read from the balance.
	byBalance = "the balance"
)

// weigh fills the prompt's one field from the balance, and reports whether it did. The operator types the weight if
// the cell has no balance, or if the balance gives no weight.
func (r *analyst) weigh(typed Prompt) (grams float64, read bool) {
	field, why := typed.Fields[0], ""
	answered := r.sinceStepBegan(diurnal.EventAnswer, typed.Name)
	for try := 0; answered == nil && r.setup.HasBalance && try < balanceTries; try++ {
		if reading := r.seen.Reading(configs.Balance); reading.Quality == instruments.NoReply {
			why = reading.Reason
			break
		}
		text := "Put the propane cylinder on the balance, with nothing connected to it, and confirm."
		if why != "" {
			text = fmt.Sprintf("No weight was taken: %s. %s", why, text)
		}
		r.ask(Prompt{Name: "balance", Text: text})
		grams, why = r.awaitWeight(field)
		if why == "" {
			entry, _ := json.Marshal(map[string]float64{field.Name: grams}) // it is finite
			r.journal.Add(diurnal.Event{Kind: diurnal.EventAnswer, Name: typed.Name, Entry: string(entry), By: byBalance})
			return grams, true
		}
	}
	if why != "" {
		typed.Text = fmt.Sprintf("The balance cannot be read: %s. %s", why, typed.Text)
	}
	return r.askOnce(typed)[field.Name], answered != nil && answered.By == byBalance
}

// awaitWeight waits for a stable weight within the field's bounds. If none comes, it says why.
func (r *analyst) awaitWeight(field script.Field) (grams float64, why string) {
	var low, high float64
	scans, polls := 0, r.seen.Channel(configs.Balance).Device.Polls
	r.within(balancePatience, func() bool {
		balance := r.seen.Channel(configs.Balance)
		if balance.Device.Polls == polls {
			return false
		}
		polls, grams = balance.Device.Polls, balance.Reading.Value
		why = "its reading does not stay still"
		low, high = min(low, grams), max(high, grams)
		if scans == 0 || high-low > stableG {
			low, high, scans = grams, grams, 0
		}
		scans++
		switch {
		case !balance.Reading.Good():
			scans, why = 0, balance.Reading.Reason
		case grams < field.Min || grams > field.Max:
			scans, why = 0, fmt.Sprintf("it reads %g g, and the cylinder must be %.8g to %.8g g", grams, field.Min, field.Max)
		}
		return scans == stableScans
	})
	if scans == stableScans {
		return grams, ""
	}
	return 0, cmp.Or(why, "it gave no new reading")
}
