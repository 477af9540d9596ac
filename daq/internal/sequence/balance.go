package sequence

import (
	"encoding/json"
	"fmt"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const (
	// A weight is taken once the balance has called it stable for stableScans, within stableG.
	stableScans, stableG = 5, 0.0201
	balancePatience      = 45 * diurnal.Seconds(1)
	balanceTries         = 3
	// byBalance is whom the journal names for a weight that nobody typed.
	byBalance = "the balance"
)

// weigh reads the one field of a prompt from the balance. The prompt itself is for a cell with none, and for a
// balance that is silent or will not give a weight.
func (r *doser) weigh(typed Prompt) (grams float64, read bool) {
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
		if grams, why = r.awaitWeight(field); why == "" {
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

// awaitWeight says why, if the balance settles on nothing that the field could be.
func (r *doser) awaitWeight(field Field) (grams float64, why string) {
	var low, high float64
	scans, polls := 0, r.seen.Channel(configs.Balance).Device.Polls
	r.within(balancePatience, func() bool {
		balance := r.seen.Channel(configs.Balance)
		if balance.Device.Polls == polls {
			return false
		}
		polls, grams, why = balance.Device.Polls, balance.Reading.Value, "its reading does not stay still"
		if low, high = min(low, grams), max(high, grams); scans == 0 || high-low > stableG {
			low, high, scans = grams, grams, 0
		}
		switch scans++; {
		case !balance.Reading.Good():
			scans, why = 0, balance.Reading.Reason
		case grams < field.Min || grams > field.Max:
			scans, why = 0, fmt.Sprintf("it reads %g g, and the cylinder must be %.8g to %.8g g", grams, field.Min, field.Max)
		}
		return scans == stableScans
	})
	if scans == stableScans {
		return grams, ""
	} else if why == "" {
		why = "it gave no new reading"
	}
	return 0, why
}
