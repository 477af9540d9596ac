package commission

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/busscan"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/instruments"
)

// ScanCommand is `shed scan`.
func ScanCommand() *cobra.Command {
	s := busscan.Search{Protocols: busscan.All}
	var ids string
	var strict bool
	cmd := &cobra.Command{Use: "scan PORT|HOST:PORT", Short: "Find the devices on a port, and their line settings, by reading only",
		Args:    cli.Arguments(1),
		Example: "  shed scan /dev/ttyUSB0\n  shed scan /dev/ttyUSB0 --baud 19200 --ids 1-247 --protocol modbus",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if s.IDs, err = busscan.ParseIDs(ids); err != nil {
				return cli.Usagef("--ids: %w", err)
			}
			findings, err := scan(cmd, s, args[0])
			if err != nil || !strict {
				return err
			} else if !cmd.Flags().Changed("ids") {
				s.IDs = nil
			}
			return busscan.Unanswered(findings, s.IDs)
		}}
	f := cmd.Flags()
	f.IntSliceVar(&s.Bauds, "baud", []int{9600, 19200, 4800, 38400, 115200, 57600, 2400}, "the baud rates to try")
	f.StringSliceVar(&s.Parities, "parity", []string{"none", "even"}, "the parities to try: none, even, odd")
	f.StringVar(&ids, "ids", "1-16", "the unit ids to ask, such as 1-32,100")
	f.Var(cli.Choice(&s.Protocols, busscan.All, busscan.Modbus, busscan.Text, busscan.ModbusASCII), "protocol",
		"text is AK, ADAM ASCII and the barometers; modbus-ascii is tried only when named")
	f.DurationVar(&s.Timeout, "timeout", 80*time.Millisecond, "how long to wait for each reply")
	f.BoolVar(&s.Echo, "echo", false, "the RS-485 adapter hears its own requests")
	f.BoolVar(&s.Exhaustive, "all", false, "go on after the first settings that get an answer")
	f.BoolVar(&strict, "strict", false, "exit with 1 unless a device answered, and each one of --ids did")
	return cmd
}

func scan(cmd *cobra.Command, search busscan.Search, where string) ([]busscan.Finding, error) {
	bar := cli.NewProgress(cmd, search.Tries(where)+1)
	ask := func(ctx context.Context, link instruments.LinkConfig, ids []int) ([]instruments.Found, error) {
		bar.Describe(strings.Replace(link.String(), " "+where, "", 1))         // a bar that is wider than the terminal cannot be wiped
		return instruments.Discover(ctx, link, ids, func() { _ = bar.Add(1) }) // the bar is cosmetic
	}
	findings, err := search.Run(cmd.Context(), where, ask)
	_ = bar.Finish()
	if errors.As(err, new(busscan.SettingsError)) {
		return nil, cli.Usagef("%w", err)
	} else if err != nil {
		return nil, err
	}
	return findings, cli.Show(cmd, map[string][]busscan.Finding{"found": findings}, func(w io.Writer) {
		for _, f := range findings {
			printFinding(w, f, where)
		}
		if len(findings) == 0 {
			fmt.Fprintf(w, "Nothing answered on %s. Check the power and the wiring (on RS-485, swap A and B), or widen --ids, --baud, --parity or --timeout.\n", where)
		}
	})
}

func printFinding(w io.Writer, f busscan.Finding, where string) {
	if busscan.IsAddress(where) {
		fmt.Fprintf(w, "link: {kind: %s, address: %q}\n", f.Kind, where)
	} else {
		fmt.Fprintf(w, "link: {kind: %s, port: %q, baud: %d, parity: %s, data_bits: %d}\n", f.Kind, where, f.Baud, f.Parity, f.DataBits)
	}
	for _, d := range f.Devices {
		unit := "one device"
		if d.UnitID != nil {
			unit = fmt.Sprint("unit_id ", *d.UnitID)
		}
		fmt.Fprintf(w, "  %s\t%s\t%s\n", unit, d.Protocol, d.Model)
	}
}
