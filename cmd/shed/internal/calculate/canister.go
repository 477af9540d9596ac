package calculate

import (
	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/diurnal/canister"
	"sheddaq/diurnal/saved"
)

// CanisterCommand is `shed canister`.
func CanisterCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "canister FILE --bed-cc V", Short: "A carbon canister's working capacity, by TP-902 Attachment 1",
		Args: cli.Arguments(1),
		Long: "FILE has a row for each cycle, with load_initial_g and load_final_g. The checks also need purge_s, purge_lpm,\n" +
			"butane_g_per_h and breakthrough_g; load_s, purge_initial_g and purge_final_g are optional."}
	flags, out := AddCanisterFlags(cmd), cli.AddOutput(cmd, "text", "json", "csv", "html", "pdf")
	cli.Require(cmd, "bed-cc")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		result, err := flags.Evaluate(args[0])
		if err != nil {
			return err
		}
		return out.Document(cmd, *result)
	}
	return cmd
}

// CanisterFlags describe a canister and the table of its cycles.
type CanisterFlags struct {
	canister.Canister
	table *saved.As
}

// AddCanisterFlags adds the flags that `shed canister` and `shed package` share.
func AddCanisterFlags(cmd *cobra.Command) *CanisterFlags {
	c, f := &CanisterFlags{table: cli.AddTableFlags(cmd)}, cmd.Flags()
	f.Var(cli.Amount(&c.BedCC), "bed-cc", "the carbon bed's volume")
	f.Var(cli.Amount(&c.TankL), "tank-l", "the fuel tank's nominal capacity, for the required grams")
	f.Var(cli.Amount(&c.DeclaredG), "declared-g",
		"only for a pressurized tank: the capacity that the applicant specifies, in place of the standard")
	f.Var(cli.Amount(&c.BreakthroughG), "breakthrough-g", "a lower breakthrough than 2 g, for a canister that loses weight before that")
	f.Var(cli.Amount(&c.LoadGPerH), "load-g-per-h", "the manufacturer's maximum load rate, in place of the attachment's")
	f.Var(cli.Amount(&c.PurgeLPM), "purge-lpm", "the manufacturer's maximum purge rate, in place of 30 minutes")
	f.BoolVar(&c.Stabilized, "stabilized", false, "the canister was stabilized before these cycles")
	f.StringVar(&c.Manufacturer, "manufacturer", "", "for the sheet")
	f.StringVar(&c.ID, "id", "", "the canister's, for the sheet")
	f.StringVar(&c.TestedBy, "tested-by", "", "for the sheet")
	return c
}

// Evaluate reads a file of cycles, and computes the working capacity.
func (c *CanisterFlags) Evaluate(file string) (*canister.Result, error) {
	cycles, err := canister.ReadAs(file, *c.table)
	if err != nil {
		return nil, err
	}
	result, err := canister.Evaluate(c.Canister, cycles)
	return &result, err
}
