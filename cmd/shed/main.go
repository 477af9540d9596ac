// Command shed runs a SHED test cell by CARB's procedure TP-902. It is the daemon, its client and the simulator.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/calculate"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/commission"
)

func main() { os.Exit(runProcess()) }

func runProcess() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

// Exit statuses. A test that ends with the verdict "fail" still exits with exitDone.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

func run(ctx context.Context, args []string, in io.Reader, out, errOut io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(in)
	root.SetOut(out)
	root.SetErr(errOut)
	parsed := false // until this is set, any error is a usage error from cobra
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		parsed = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	err = cli.AsFlag(cmd, err)
	if !parsed || errors.As(err, new(cli.UsageError)) {
		fmt.Fprintf(errOut, "%s: %v\nSee `%[1]s --help`.\n", cmd.CommandPath(), err)
		return exitUsage
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(errOut, "%s: %v\n", cmd.CommandPath(), err)
	return exitFailed
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "shed",
		Short: "Run a SHED test cell by CARB's TP-902",
		Long: "shed runs a SHED test cell by CARB's procedure TP-902: it reads the instruments, drives the temperature,\n" +
			"records every 30 s, and works out the grams and the verdict.\n\n`shed demo` runs a whole test on a simulated cell.",
		Version:           software(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		DisableAutoGenTag: true,
	}
	root.PersistentFlags().Bool("json", false, "print JSON alone on standard output")
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, c := range commands {
			c.GroupID = title
		}
		root.AddCommand(commands...)
	}
	group("Rehearse", demoCommand(), simCommand())
	group("Run tests", serveCommand(tellSystemdAlive), startCommand(), statusCommand(), confirmCommand(), abortCommand(),
		ackCommand(), queueCommand(), manualCommand(), safeCommand(), importerCommand(), repairCommand(), cylinderCommand(),
		logbookCommand())
	group("Stored runs", listCommand(), showCommand(), exportCommand(), verifyCommand(), noteCommand(), correctCommand(), acceptCommand(),
		upholdCommand(), approveCommand(), packageCommand(), auditCommand(), backupCommand(), restoreCommand(), mendCommand())
	group("Commission a cell", commission.PortsCommand(), commission.ScanCommand(), commission.DevicesCommand(),
		commission.InitCommand(), commission.CheckCommand(), commission.ProbeCommand(), commission.CheckoutCommand(), reloadCommand(),
		commission.NotifyCommand(), commission.UserCommand(), serviceCommand())
	group("Calculate", calculate.ProcedureCommand(), calculate.LimitCommand(), calculate.CalcCommand(), calculate.StudyCommand(),
		calculate.SpeciateCommand(), calculate.CanisterCommand())
	root.AddCommand(versionCommand(), manCommand())
	return root
}
