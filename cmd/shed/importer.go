package main

import (
	"os"

	"github.com/spf13/cobra"

	"sheddaq/daq/web"
)

const importerName = "read-upload"

// importerCommand is the process in which the daemon reads one upload.
func importerCommand() *cobra.Command {
	return &cobra.Command{Use: importerName, Hidden: true, Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return web.Import() }}
}

// importerArgs returns the command line that runs importerCommand.
func importerArgs() []string {
	program, err := os.Executable()
	if err != nil {
		program = os.Args[0]
	}
	return []string{program, importerName}
}
