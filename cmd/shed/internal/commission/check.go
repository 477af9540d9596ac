package commission

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/review"
	"sheddaq/configs"
)

// CheckCommand is `shed check`.
func CheckCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "check --config FILE|DIR",
		Short: "Check cell files offline, and whether each bus can finish its scan in time", Args: cobra.NoArgs}
	config := cmd.Flags().String("config", "", "a cell `FILE`, or a folder of them")
	cli.Require(cmd, "config")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cells, err := configs.LoadCells(*config)
		if err != nil {
			return err
		}
		var all []review.Findings
		var problems []string
		for _, cell := range cells {
			c := review.Cell(cell)
			all = append(all, c)
			problems = append(problems, c.Problems...)
		}
		err = cli.Show(cmd, struct {
			OK    bool              `json:"ok"`
			Cells []review.Findings `json:"cells"`
		}{len(problems) == 0, all}, func(w io.Writer) {
			for _, c := range all {
				printFindings(w, c)
			}
		})
		if len(problems) > 0 {
			return errors.New(strings.Join(problems, "\n"))
		}
		return err
	}
	return cmd
}

func printFindings(w io.Writer, c review.Findings) {
	state := "is well formed"
	if len(c.Problems) > 0 {
		state = "has a problem"
	}
	fmt.Fprintf(w, "%s: the cell %s %s\n", c.File, c.Name, state)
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
