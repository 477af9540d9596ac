// Package review checks a well-formed cell file offline: whether each bus can finish its scan in time,
// and what the cell cannot do because it lacks a channel. It opens no port.
package review

import (
	"fmt"
	"time"

	"sheddaq/configs"
	"sheddaq/instruments"
)

// Findings are the review of one cell. Problems prevent the cell from running; Warnings do not.
type Findings struct {
	Name     string   `json:"name"`
	File     string   `json:"file"`
	Links    []Link   `json:"links"`
	Warnings []string `json:"warnings"`
	Problems []string `json:"problems"`
}

// Link is one of the cell's links. ScanS is its estimated scan time in seconds, or 0 for a socket.
type Link struct {
	Name  string  `json:"name"`
	Where string  `json:"where"`
	ScanS float64 `json:"scan_s,omitempty"`
}

// Cell reviews one cell.
func Cell(cell *configs.Cell) Findings {
	f := Findings{Name: cell.Name, File: cell.File, Warnings: append(missingRoles(cell), cell.Warnings...), Problems: []string{}}
	for _, name := range cell.LinkNames() {
		config, takes := cell.Links[name], scanTime(cell, name)
		f.Links = append(f.Links, Link{name, config.String(), takes.Round(time.Millisecond).Seconds()})
		tooSlow := takes > time.Second
		oneCanHoldUpTheRest := len(cell.DevicesOn(name)) > 1 && takes+config.Timeout > 2*time.Second
		switch {
		case tooSlow:
			f.Problems = append(f.Problems, fmt.Sprintf("%s: links.%s needs about %.1f s for a scan, and has 1 s; "+
				"raise its baud rate, or move devices to another link", cell.File, name, takes.Seconds()))
		case oneCanHoldUpTheRest:
			f.Warnings = append(f.Warnings, fmt.Sprintf("links.%s: with a timeout of %s, "+
				"a dead device can leave the others' values stale; 500ms suits most", name, config.Timeout))
		}
	}
	return f
}

func scanTime(cell *configs.Cell, link string) time.Duration {
	devices, writes := cell.DevicesOn(link), 0
	if controller, _ := cell.Channels[configs.SetPoint].Source(); devices[controller].Link != "" {
		writes = 1
	}
	polled := instruments.Options{Points: cell.PointsInUse()}
	return instruments.NewLink(cell.Links[link], devices, polled).ScanTime(writes)
}

func missingRoles(cell *configs.Cell) []string {
	warnings := []string{}
	for _, w := range []struct {
		role configs.Role
		text string
	}{
		{configs.Surface, "results will be unverified, with no verdict (TP-902 5.1 limits the coldest surface)"},
		{configs.Door, "an opened door shows only if the concentration falls at once, so a small loss can go unseen"},
		{configs.SetPoint, "the controller must run the profile by itself, and shed cannot stop the heating"},
		{configs.Purge, "purging is a prompt, and shed cannot purge by itself above 15,000 ppmC"},
		{configs.LEL, "nothing watches for fuel vapor while the FID is on another gas or has no flame"},
	} {
		if !cell.Has(w.role) {
			warnings = append(warnings, fmt.Sprintf("no %s channel: %s", w.role, w.text))
		}
	}
	showsStop := cell.Trips(configs.LatchStop) || cell.Trips(configs.SelectStop)
	if cell.Has(configs.Latch) && cell.Enclosure.Record().HasStops() && !showsStop {
		warnings = append(warnings,
			"no latch_stop or select_stop channel: the operator is asked which stop the latch went to, in each test")
	}
	if cell.FID.SampleDrawLPM == nil {
		warnings = append(warnings, "no fid.sample_draw_lpm: all of the FID's sample is taken to be returned")
	}
	for _, role := range []configs.Role{configs.LEL, configs.EmergencyStop} {
		if cell.Has(role) && !cell.Trips(role) {
			warnings = append(warnings,
				fmt.Sprintf("%s has a unit of its own, so it is recorded and stops nothing; take its unit away", role))
		}
	}
	if cell.Notify == (configs.Notify{}) {
		warnings = append(warnings, "no notify section: nobody is told of an alarm at night")
	}
	return warnings
}
