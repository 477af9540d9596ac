package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/host"
	"sheddaq/daq"
	"sheddaq/storage"
)

func serviceCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "service", Short: "Install, start and stop the Windows service", Args: cobra.NoArgs,
		Long: "Run these as an administrator. The service keeps its cell files, runs and log in %ProgramData%\\shed.\n" +
			"On Linux, use the systemd unit."}
	act := func(use, short, done string, do func() error) *cobra.Command {
		return &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
			if err := do(); err != nil {
				return err
			}
			return cli.Say(cmd, host.Home(), "%s", done)
		}}
	}
	cmd.AddCommand(
		&cobra.Command{Use: "install [-- FLAGS OF SERVE]", Short: "Install this program as the service, or upgrade it", RunE: installService,
			Example: "  shed service install\n  shed service install -- --backup-to D:\\shed-backup"},
		act("start", "Start it", "The service is running.", startService),
		act("stop", "Stop it, and leave each cell safe", "The service has stopped.", host.Stop),
		act("uninstall", "Stop it and remove it", "The service is removed. Your cell files and runs are kept.", host.Uninstall),
		&cobra.Command{Use: "run", Hidden: true, RunE: func(_ *cobra.Command, flags []string) error {
			return host.Run(func(ctx context.Context, log io.Writer, alive func()) error {
				return runService(ctx, flags, log, alive)
			})
		}})
	return cmd
}

func installService(cmd *cobra.Command, flags []string) error {
	trial := serveCommand(nil)
	if err := errors.Join(trial.ParseFlags(flags), trial.ValidateArgs(trial.Flags().Args())); err != nil {
		return cli.Usagef("%w", err)
	}
	if trial.Flags().Changed("config") || trial.Flags().Changed("data") {
		return cli.Usagef("the service has its own --config and --data")
	}
	resumed, err := host.Install(append([]string{"service", "run", "--"}, flags...), len(flags) == 0)
	if err != nil {
		return err
	}
	home := host.Home()
	const fastStartup = "Windows' Fast Startup is now off, so that a shutdown turns the heat off."
	if resumed {
		return cli.Say(cmd, home, "The service is upgraded, and is running again.\n%s", fastStartup)
	}
	return cli.Say(cmd, home, "The service is installed, and starts with Windows. Its runs go to %s.\n"+
		"Put your cell file in %s, and then run `shed service start`.\n%s", home.Data, home.Cells, fastStartup)
}

// startService loads the cell files first, so that an error that leaves no cell to run reaches the terminal.
func startService() error {
	if home := host.Home(); home.Cells != "" {
		if cells, err := daq.LoadCells(home.Cells, storage.Dir{Path: home.Data}); len(cells) == 0 {
			return err
		}
	}
	return host.Start()
}

// runService does what the systemd unit does: it serves, and makes the cells safe if that fails.
func runService(ctx context.Context, flags []string, log io.Writer, alive func()) error {
	home := host.Home()
	execute := func(cmd *cobra.Command, more ...string) error {
		cmd.SilenceUsage = true
		cmd.Flags().Bool("json", false, "")
		cmd.SetArgs(append([]string{"--config", home.Cells, "--data", home.Data}, more...))
		cmd.SetOut(log)
		cmd.SetErr(log)
		return cmd.ExecuteContext(ctx)
	}
	err := execute(serveCommand(alive), flags...)
	if err != nil {
		err = errors.Join(err, execute(safeCommand()))
	}
	return err
}
