package main

import (
	"errors"
	"fmt"
	"io"
	"net/url"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "backup --data DIR --to DIR", Short: "Copy the runs, even while a test is running", Args: cobra.NoArgs}
	from := cmd.Flags().String("data", "", "the `DIR` that holds the runs")
	to := cmd.Flags().String("to", "", "the `DIR` to copy them to")
	cli.Require(cmd, "data", "to")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		copied, err := storage.Dir{Path: *from}.Backup(*to)
		if err != nil {
			return fmt.Errorf("%d files were copied, but: %w", copied, err)
		}
		if runs, _ := (storage.Dir{Path: *from}).Runs(); len(runs) == 0 { // Backup has just read this folder
			cli.Warn(cmd, *from+" holds no runs. If it is on another disk or a share, check that that is connected")
		}
		return cli.Say(cmd, map[string]int{"copied": copied}, "Copied %d files to %s.", copied, *to)
	}
	return cmd
}

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "restore [RUN] --from DIR --data DIR", Args: cobra.MaximumNArgs(1),
		Short: "Bring one run, or a whole data folder, back from a backup",
		Long: "It brings back what is missing or does not verify, sets aside what it replaces, and then verifies the folder.\n" +
			"Stop the daemon first."}
	var o storage.Restoring
	var data storage.Dir
	who, f := cli.NewClient(""), cmd.Flags()
	f.StringVar(&o.From.Path, "from", "", "the `DIR` that holds the backup")
	f.StringVar(&data.Path, "data", "", "the `DIR` to restore")
	f.StringVar(&o.KeyFile, "key", "", "your copy of lab.key, if the data folder has lost its own `FILE`")
	f.BoolVar(&o.NewKey, "new-key", false, "make a new key, since the lab's is lost for good")
	f.StringVar(&o.LastReport, "last-report", "", "the `NUMBER` of the last report that was issued; without it, "+
		"a lost register leaves out 1,000 numbers")
	f.StringVar(&o.Reason, "reason", "", "what happened, for the audit trail")
	cli.AddBy(cmd, who)
	cli.Require(cmd, "from", "data")
	cmd.MarkFlagsMutuallyExclusive("key", "new-key")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		lab, _ := configs.LoadLab(o.From.Path) // only its zone is needed
		o.At, o.By = time.Now().In(lab.Location()).Truncate(time.Second), who.Name()
		if len(args) > 0 {
			o.Run = args[0]
		}
		if err := errors.Join(diurnal.CheckText("by", o.By), diurnal.CheckText("reason", o.Reason)); err != nil {
			return err
		}
		return restore(cmd, data, o)
	}
	return cmd
}

func restore(cmd *cobra.Command, data storage.Dir, o storage.Restoring) error {
	unlock, err := data.Lock()
	if errors.Is(err, storage.ErrInUse) {
		return fmt.Errorf("%s is %w; stop it between tests, and restore then", data.Path, storage.ErrInUse)
	} else if err != nil {
		return err
	}
	defer unlock()
	done, err := data.Restore(o)
	if err != nil {
		cli.Warn(cmd, done...)
		return err
	}
	audit := data.OwnAudit()
	runs, err := data.Runs()
	var all, failed []storage.Verification
	for _, run := range runs {
		all = append(all, audit.Verify(run, ""))
	}
	for _, v := range append(all, audit.Missing(all)...) {
		if !v.OK && (o.Run == "" || o.Run == v.Run) {
			failed = append(failed, v)
		}
	}
	err = errors.Join(err, cli.Show(cmd, struct {
		web.Mended
		Failed []storage.Verification `json:"failed,omitempty"`
	}{web.Mended{Done: done}, failed}, func(w io.Writer) {
		printDone(w, done, "Nothing needed restoring.")
		for _, v := range failed {
			fmt.Fprintf(w, "%s\tFAILED\t%s\n", v.Run, v.Problem)
		}
	}))
	if len(failed) > 0 {
		return errors.New("some of the folder still does not verify; try a later backup, or see `shed mend`")
	}
	return err
}

func printDone(w io.Writer, done []string, nothing string) {
	for _, text := range done {
		fmt.Fprintf(w, "Done: %s.\n", text)
	}
	if len(done) == 0 {
		fmt.Fprintln(w, nothing)
	}
}

func mendCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "mend [RUN] --reason TEXT", Args: cobra.MaximumNArgs(1),
		Short: "Put right what `shed verify` finds, where no backup can",
		Long: "With no RUN, it accepts the register's damaged lines, enters what the register lacks, and finishes an approval that\n" +
			"was cut short. With a RUN, you vouch for a record that is whole, but has unsigned entries or is an earlier copy.\n" +
			"A record that was changed can only be written off. Nothing is removed, and the audit trail shows each act."}
	var m daq.Mending
	a, f := cli.AddArchive(cmd), cmd.Flags()
	cli.AddBy(cmd, a.Client)
	f.StringVar(&m.Reason, "reason", "", "what happened, for the audit trail")
	f.BoolVar(&m.WriteOff, "write-off", false, "give up the run, or its kept PDF, since no backup has it")
	f.BoolVar(&m.NewKey, "new-key", false, "make a new key, since the lab's is lost for good or was replaced")
	former := f.String("former-key", "", "a copy of an earlier lab.pub, if the folder has lost that `FILE` too")
	cli.Require(cmd, "reason")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if len(args) > 0 {
			m.Run = args[0]
		}
		if *former != "" {
			if m.FormerKey, err = storage.ReadPublicKey(*former); err != nil {
				return err
			}
		}
		mended, err := a.Mend(cmd.Context(), m)
		if err != nil {
			cli.Warn(cmd, mended.Done...)
			return err
		}
		return cli.Show(cmd, mended, func(w io.Writer) { printDone(w, mended.Done, "Nothing needed mending.") })
	}
	return cmd
}

func auditCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "audit", Short: "List who changed what and when, with the old and the new value, as CSV", Args: cobra.NoArgs}
	a := cli.AddArchive(cmd)
	from := cmd.Flags().String("from", "", "only changes on or after this `DATE`, in the lab's zone")
	to := cmd.Flags().String("to", "", "only changes on or before this `DATE`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		query := url.Values{"from": {*from}, "to": {*to}}
		if !cli.WantsJSON(cmd) {
			query.Set("format", "csv")
		}
		return a.Trail(cmd.Context(), cmd.OutOrStdout(), query)
	}
	return cmd
}
