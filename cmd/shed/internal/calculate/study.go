package calculate

import (
	"net/url"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/diurnal"
	"sheddaq/diurnal/study"
)

// StudyCommand is `shed study`.
func StudyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "study [FILE]", Short: "Statistics of replicates, from a table or from stored runs",
		Args: cobra.MaximumNArgs(1),
		Long: "FILE has the columns unit and mass_g, and optionally limit_g, validity and any others to group by.\n" +
			"With no FILE, the stored diurnal tests are used, and each equipment name is a unit.",
		Example: "  shed study tests.csv --by laboratory\n  shed study tests.csv --compare fuel --out study.pdf\n  shed study --data runs --equipment Mower"}
	a, query := cli.AddArchive(cmd), cli.AddSearch(cmd)
	table := cli.AddTableFlags(cmd)
	out := cli.AddOutput(cmd, "text", "json", "csv", "html", "pdf", "svg")
	var factor float64
	cmd.Flags().Var(cli.Amount(&factor), "ethanol-factor", "multiply each mass of the table by this")
	by := cmd.Flags().StringSlice("by", nil, "give the failure rates for each value of this `COLUMN`")
	compare := cmd.Flags().String("compare", "", "compare, unit by unit, the two values of this `COLUMN`")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		var tests []study.Test
		var notes []string
		switch given := cmd.Flags().Changed; {
		case len(args) == 1 && (a.Local() || given("server") || len(query) > 0):
			return cli.Usagef("give a FILE or choose stored runs, not both")
		case given("ethanol-factor") && (factor < 1 || factor > 2):
			return cli.Usagef("--ethanol-factor: expected 1 to 2")
		case len(args) == 1:
			tests, notes, err = study.ReadAs(args[0], factor, *table)
		case !a.Local() && !given("server"):
			return cli.Usagef("name a FILE, or stored runs with --data or --server")
		case given("ethanol-factor"):
			return cli.Usagef("--ethanol-factor: stored runs carry their own")
		default:
			tests, notes, err = storedTests(cmd, a, query)
		}
		if err != nil {
			return err
		}
		s, err := study.Analyze(tests, *by, *compare)
		if err != nil {
			return err
		}
		s.Notes = append(notes, s.Notes...)
		return out.Document(cmd, s)
	}
	return cmd
}

func storedTests(cmd *cobra.Command, a *archive.Archive, query url.Values) ([]study.Test, []string, error) {
	runs, unreadable, err := a.List(cmd.Context(), query)
	if err != nil {
		return nil, nil, err
	}
	var results []diurnal.Result
	for _, s := range runs {
		if !s.Test.TestsEquipment() {
			continue
		}
		result, err := a.Result(cmd.Context(), s.Run)
		if err != nil {
			return nil, nil, err
		}
		results = append(results, result)
	}
	tests, notes := study.FromRuns(results)
	for _, u := range unreadable {
		notes = append(notes, "Left out: "+u.Err.Error())
	}
	return tests, notes, nil
}
