package canister

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
	"sheddaq/diurnal/internal/table"
	"sheddaq/diurnal/saved"
)

var columns = []string{"load_initial_g", "load_final_g", "purge_s", "purge_lpm", "purge_initial_g", "purge_final_g",
	"load_s", "butane_g_per_h", "breakthrough_g"}

// spellings are the other headers that a column may have, and inMinutes those of a time that is not in seconds.
var (
	spellings = map[string][]string{"purge_s": {"purge time (s)", "purge time (sec)"},
		"load_s":         {"load time (s)", "load time (sec)"},
		"purge_lpm":      {"purge rate (L/min)", "purge flow (L/min)", "purge rate (lpm)", "purge flow (lpm)"},
		"butane_g_per_h": {"butane (g/h)", "butane rate (g/h)", "load rate (g/h)"}}
	inMinutes = map[string][]string{"purge_s": {"purge_min", "purge time (min)"}, "load_s": {"load_min", "load time (min)"}}
)

const maxCycles = 1000

// Read takes the cycles from a table with a row for each. Only load_initial_g and load_final_g are required.
func Read(file, decimal, sheet string) (cycles []Cycle, err error) {
	return ReadAs(file, saved.As{Decimal: decimal, Sheet: sheet})
}

// ReadAs is [Read] with more options for the file's format.
func ReadAs(file string, as saved.As) (cycles []Cycle, err error) {
	t, err := table.Open(file, as, table.Names(columns...))
	if err != nil {
		return nil, err
	}
	defer t.Close()
	at := make([]int, len(columns))
	for i, name := range columns {
		find := t.Column
		if i < 2 {
			find = t.Need
		}
		if at[i], err = find(slices.Concat([]string{name}, spellings[name], inMinutes[name])...); err != nil {
			return nil, fmt.Errorf("%w; a data sheet has %s", err, strings.Join(columns, ", "))
		}
	}
	err = t.Each(func(row table.Row) error {
		v := make([]*float64, len(columns))
		for i, column := range at {
			if n, err := t.Number(row, column); err == nil && math.IsNaN(n) && i >= 2 {
				continue
			}
			n, err := t.Amount(row, column)
			if err != nil {
				return err
			}
			if table.Names(inMinutes[columns[i]]...)(t.Header[column]) {
				n *= 60
			}
			v[i] = &n
		}
		c := Cycle{LoadInitialG: *v[0], LoadFinalG: *v[1], PurgeS: v[2], PurgeLPM: v[3], PurgeInitialG: v[4], PurgeFinalG: v[5],
			LoadS: v[6], ButaneGPerH: v[7], BreakthroughG: v[8]}
		switch supplied := orNaN(c.ButaneGPerH) * orNaN(c.LoadS) / 3600; {
		case c.gain() <= 0:
			return t.Errorf(row, at[1], "the canister weighs no more after its load than before")
		case c.gain() > 1.1*supplied:
			return t.Errorf(row, at[1], "the canister gained %.2f g, but only %.2f g of butane was supplied", c.gain(), supplied)
		case len(cycles) >= maxCycles:
			return t.Errorf(row, -1, "a sheet holds %d cycles at most", maxCycles)
		}
		cycles = append(cycles, c)
		return nil
	})
	return cycles, err
}

// Write presents the filled-in sheet as "text", "html" or "pdf", or its checks as "csv".
func (r Result) Write(w io.Writer, format string) error {
	d := &document.Document{Title: "Canister data sheet (TP-902 Attachment 1)", Footer: r.Canister.ID}
	if r.Validity != diurnal.Valid {
		d.Mark = strings.ToUpper(string(r.Validity))
	}
	d.Add(r.Blocks(document.Words{Plain: format == "pdf" || format == "html"})...)
	d.Add(document.Block{Sign: []string{"Tested by, and date"}})
	return d.Write(w, format)
}

// Blocks returns the sheet for inclusion in another report of this module.
func (r Result) Blocks(words document.Words) []document.Block {
	c := r.Canister
	verdict := strings.Replace(strings.ToUpper(string(r.Verdict)), "NONE", "NO VERDICT", 1)
	capacity := cmp.Or(document.Number("%.2f g of butane", r.CapacityG), "too few cycles")
	head := document.Block{Headline: verdict + ": " + capacity + document.Number(", required %.2f g", r.RequiredG)}
	head.Fact("Manufacturer", c.Manufacturer)
	head.Fact("Canister", c.ID)
	head.Fact("Tested by", c.TestedBy)
	head.Fact("Bed volume", fmt.Sprintf("%g cc", c.BedCC))
	head.Fact("For each liter of tank", document.Number("%.2f g", r.GPerL))
	head.Fact("Validity", string(r.Validity))
	purges := document.Block{Heading: "Purge", Columns: []string{"Cycle", "Seconds", "L/min", "Initial, g", "Final, g", "Loss, g"}}
	loads := document.Block{Heading: "Load",
		Columns: []string{"Cycle", "Seconds", "Butane, g/h", "Initial, g", "Final, g", "Breakthrough, g", "Gain, g"},
		Lines: []string{"The working capacity is the mean gain of the last two loads (section 7). " +
			"TP-902 3.2 requires 1.4 g for each liter of a tank of 3.78 L or more, and 1.0 g for a smaller one."}}
	for i, y := range r.Cycles {
		var loss *float64
		if y.PurgeInitialG != nil && y.PurgeFinalG != nil {
			loss = new(*y.PurgeInitialG - *y.PurgeFinalG)
		}
		purges.Row(fmt.Sprint(i+1), document.Number("%g", y.PurgeS), document.Number("%g", y.PurgeLPM),
			document.Number("%.2f", y.PurgeInitialG), document.Number("%.2f", y.PurgeFinalG), document.Number("%.2f", loss))
		loads.Row(fmt.Sprint(i+1), document.Number("%g", y.LoadS), document.Number("%g", y.ButaneGPerH),
			fmt.Sprintf("%.2f", y.LoadInitialG), fmt.Sprintf("%.2f", y.LoadFinalG),
			document.Number("%.2f", y.BreakthroughG), fmt.Sprintf("%.2f", y.gain()))
	}
	return []document.Block{head, document.Checks("Checks", r.Checks, words), purges, loads}
}
