package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/daq"
	"sheddaq/storage"
)

func safeCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "safe --config FILE|DIR", Short: "Turn the heat and the propane off when no daemon is running",
		Args: cobra.NoArgs,
		Long: "Puts each cell's outputs in their safe state, and leaves on a purge that is running. The service does this whenever\n" +
			"its daemon ends. It touches nothing while a daemon holds the data folder or a cell's serial ports."}
	config := cmd.Flags().String("config", "", "a cell `FILE`, or a folder of them")
	data := cmd.Flags().String("data", "",
		"the daemon's data `DIR`, which has each cell's last good file and shows whether it is running")
	cli.Require(cmd, "config")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cells, unread := daq.LoadCells(*config, storage.Dir{Path: *data})
		if err := errors.Join(daq.MakeSafe(daq.Options{Cells: cells, Data: storage.Dir{Path: *data}}), unread); err != nil {
			return err
		}
		var names []string
		for _, c := range cells {
			names = append(names, c.Name)
			if c.Mistake != "" {
				cmd.PrintErrf("warning: %s; the last good cell file was used\n", c.Mistake)
			}
		}
		return cli.Say(cmd, map[string][]string{"safe": names}, "The heat and the propane are off in %s.", strings.Join(names, ", "))
	}
	return cmd
}
