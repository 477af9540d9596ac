// Command shed runs a SHED test cell by CARB's procedure TP-902. It is the daemon, its client and the simulator.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"sheddaq/diurnal"
)

func main() { os.Exit(runProcess()) }

func runProcess() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

// Exit statuses. A test that ends with the verdict "fail" is still work done.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

// usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func run(ctx context.Context, args []string, in io.Reader, out, errOut io.Writer) int {
	root, began := rootCommand(), false
	root.SetArgs(args)
	root.SetIn(in)
	root.SetOut(out)
	root.SetErr(errOut)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { // any error before this is cobra's own, of usage
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		began = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if err = asFlag(cmd, err); !began || errors.As(err, new(usageError)) {
		fmt.Fprintf(errOut, "%s: %v\nSee `%[1]s --help`.\n", cmd.CommandPath(), err)
		return exitUsage
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(errOut, "%s: %v\n", cmd.CommandPath(), err)
	return exitFailed
}

// asFlag words a wrong field as the flag that gave it.
func asFlag(cmd *cobra.Command, err error) error {
	wrong, ok := errors.AsType[*diurnal.FieldError](err)
	if !ok {
		return err
	}
	renamed := map[string]string{"name": "equipment", "volume_ft3": "equipment-ft3", "ranges": "fid-ranges", "response_factor": "alcohol-response", "text": "reason"}
	for _, name := range []string{renamed[wrong.Field], strings.ReplaceAll(wrong.Field, "_", "-")} {
		if cmd.Flags().Lookup(name) != nil {
			return usagef("--%s: %s", name, wrong.Problem)
		}
	}
	return usageError{err}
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
	group("Run tests", serveCommand(tellSystemdAlive), startCommand(), statusCommand(), confirmCommand(), abortCommand(), ackCommand(), queueCommand(),
		manualCommand(), safeCommand(), importerCommand(), repairCommand(), cylinderCommand(), logbookCommand())
	group("Stored runs", listCommand(), showCommand(), exportCommand(), verifyCommand(), noteCommand(), correctCommand(), acceptCommand(),
		upholdCommand(), approveCommand(), packageCommand(), backupCommand())
	group("Commission a cell", portsCommand(), scanCommand(), devicesCommand(), initCommand(), checkCommand(), probeCommand(),
		checkoutCommand(), reloadCommand(), notifyCommand(), userCommand(), serviceCommand())
	group("Calculate", procedureCommand(), limitCommand(), calcCommand(), studyCommand(), speciateCommand(), canisterCommand())
	root.AddCommand(versionCommand(), manCommand())
	return root
}
