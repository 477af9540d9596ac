package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/configs"
	"sheddaq/instruments"
)

type checkedCell struct {
	Name     string        `json:"name"`
	File     string        `json:"file"`
	Links    []checkedLink `json:"links"`
	Warnings []string      `json:"warnings"`
	Problems []string      `json:"problems"`
}

type checkedLink struct {
	Name  string  `json:"name"`
	Where string  `json:"where"`
	ScanS float64 `json:"scan_s,omitempty"`
}

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "check --config FILE|DIR", Short: "Check cell files offline, and whether each bus can finish its scan in time", Args: cobra.NoArgs}
	config := cmd.Flags().String("config", "", "a cell `FILE`, or a folder of them")
	require(cmd, "config")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cells, err := configs.LoadCells(*config)
		if err != nil {
			return err
		}
		var all []checkedCell
		var problems []string
		for _, cell := range cells {
			c := checkCell(cell)
			all, problems = append(all, c), append(problems, c.Problems...)
		}
		err = show(cmd, struct {
			OK    bool          `json:"ok"`
			Cells []checkedCell `json:"cells"`
		}{len(problems) == 0, all}, func(w io.Writer) {
			for _, c := range all {
				c.print(w)
			}
		})
		if len(problems) > 0 {
			return errors.New(strings.Join(problems, "\n"))
		}
		return err
	}
	return cmd
}

func checkCell(cell *configs.Cell) checkedCell {
	c := checkedCell{Name: cell.Name, File: cell.File, Warnings: missingRoles(cell), Problems: []string{}}
	for _, name := range cell.LinkNames() {
		config, devices := cell.Links[name], cell.DevicesOn(name)
		writes := 0
		if device, _ := cell.Channels[configs.SetPoint].Source(); devices[device].Link != "" {
			writes = 1
		}
		takes := instruments.NewLink(config, devices, instruments.Options{Points: cell.PointsInUse()}).ScanTime(writes)
		c.Links = append(c.Links, checkedLink{name, config.String(), takes.Round(time.Millisecond).Seconds()})
		if takes > time.Second {
			c.Problems = append(c.Problems, fmt.Sprintf("%s: links.%s needs about %.1f s for a scan, and has 1 s; raise its baud rate, or move devices to another link",
				cell.File, name, takes.Seconds()))
		} else if len(devices) > 1 && takes+config.Timeout > 2*time.Second {
			c.Warnings = append(c.Warnings, fmt.Sprintf("links.%s: with a timeout of %s, a dead device can leave the others' values stale; 500ms suits most", name, config.Timeout))
		}
	}
	return c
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
		{configs.LEL, "nothing watches for fuel vapour while the FID is on another gas or has no flame"},
	} {
		if !cell.Has(w.role) {
			warnings = append(warnings, fmt.Sprintf("no %s channel: %s", w.role, w.text))
		}
	}
	for _, role := range []configs.Role{configs.LEL, configs.EmergencyStop} {
		if cell.Has(role) && !cell.Trips(role) {
			warnings = append(warnings, fmt.Sprintf("%s has a unit of its own, so it is recorded and stops nothing; take its unit away", role))
		}
	}
	if cell.Notify == (configs.Notify{}) {
		warnings = append(warnings, "no notify section: nobody is told of an alarm at night")
	}
	return warnings
}

func (c checkedCell) print(w io.Writer) {
	fmt.Fprintf(w, "%s: the cell %s %s\n", c.File, c.Name, map[bool]string{true: "is well formed", false: "has a problem"}[len(c.Problems) == 0])
	for _, l := range c.Links {
		fmt.Fprintf(w, "  %s\t%s", l.Name, l.Where)
		if l.ScanS > 0 {
			fmt.Fprintf(w, ": a scan takes about %.2f s of its 1 s", l.ScanS)
		}
		fmt.Fprintln(w)
	}
	for _, warning := range c.Warnings {
		fmt.Fprintln(w, "  Warning:", warning)
	}
}
