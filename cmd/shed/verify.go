package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

type verification struct {
	*archive.Archive
	keyFile, digest string
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "verify [RUN]",
		Short: "Check the chain and the signatures of one run, or of all, and recompute each result",
		Args:  cobra.MaximumNArgs(1),
		Long: "Exits with 1 if a record was changed, removed or damaged. A folder's signatures are checked with its own lab.pub,\n" +
			"unless --key gives a copy that you trust more. With --key, a run that is not signed fails too, if it is named,\n" +
			"or is newer than one that is."}
	v := verification{Archive: cli.AddArchive(cmd)}
	cmd.Flags().StringVar(&v.keyFile, "key", "", "the lab's public key `FILE`; it needs --data")
	cmd.Flags().StringVar(&v.digest, "digest", "", "exit with 1 unless this `SHA-256`, from a report, was ever the run's digest")
	cmd.RunE = v.run
	return cmd
}

// audit is nil for a daemon, which makes its own.
func (v *verification) audit() (*storage.Audit, error) {
	switch {
	case !v.Local():
		return nil, nil
	case v.keyFile == "":
		return v.Dir.OwnAudit(), nil
	}
	key, err := storage.ReadPublicKey(v.keyFile)
	return v.Dir.Audit(key), err
}

func (v *verification) run(cmd *cobra.Command, runs []string) error {
	wholeFolder := len(runs) == 0
	switch asked := cmd.Flags().Changed("digest"); {
	case asked && (wholeFolder || len(v.digest) < storage.ShortestDigest):
		return cli.Usagef("--digest needs a RUN, and at least %d digits", storage.ShortestDigest)
	case v.keyFile != "" && !v.Local():
		return cli.Usagef("--key needs --data: a daemon could answer anything")
	}
	audit, err := v.audit()
	if err == nil && wholeFolder {
		runs, err = v.Names(cmd.Context())
	}
	if err != nil {
		return err
	}
	all := make([]storage.Verification, len(runs))
	bar := cli.NewProgress(cmd, len(runs)+1)
	for i, run := range runs {
		if all[i], err = v.Verify(cmd.Context(), audit, run, v.digest); err != nil {
			return errors.Join(err, bar.Finish())
		}
		_ = bar.Add(1) // the bar is cosmetic
	}
	_ = bar.Finish()
	if v.keyFile != "" {
		refuseUnsigned(all)
	}
	if wholeFolder {
		missing, err := v.Missing(cmd.Context(), audit, all)
		if err != nil {
			return err
		}
		all = slices.Concat(all, missing)
	}
	return showVerifications(cmd, all)
}

func showVerifications(cmd *cobra.Command, all []storage.Verification) error {
	failed := len(slices.DeleteFunc(slices.Clone(all), func(v storage.Verification) bool { return v.OK }))
	err := cli.Show(cmd, web.Verifications{OK: failed == 0, Runs: all}, func(w io.Writer) { printVerifications(w, all) })
	if failed > 0 {
		return fmt.Errorf("%d of %d runs did not verify", failed, len(all))
	}
	return err
}

// refuseUnsigned fails each ended run that has no signature, unless it predates the runs that the daemon signed.
func refuseUnsigned(all []storage.Verification) {
	for i := range all {
		v := &all[i]
		if !v.OK || v.Seal.Signed || v.Result.State == diurnal.Running {
			continue
		}
		anySigned, signedEarlier := false, false
		for _, other := range all {
			if other.Seal != nil && other.Seal.Signed {
				anySigned = true
				signedEarlier = signedEarlier || (other.Seal.AtEnd && other.Result.Started.Before(v.Result.Started))
			}
		}
		if signedEarlier || !anySigned {
			v.OK, v.Problem = false, "it is not signed; if the key was away when it ended, `shed mend` signs it"
		}
	}
}

func printVerifications(w io.Writer, all []storage.Verification) {
	for _, v := range all {
		r := v.Result
		if !v.OK || r == nil {
			fmt.Fprintf(w, "%s\tFAILED\t%s\n", v.Run, v.Problem)
			continue
		}
		signed := ""
		if v.Seal != nil && v.Seal.Signed {
			signed = ", signed with the key " + v.Seal.Key
		} else if v.Seal != nil {
			signed = ", not signed"
		}
		fmt.Fprintf(w, "%s\tintact\t%d entries, %s, SHA-256 %s%s\n", v.Run, v.Entries, briefResult(r), v.Digest, signed)
		if then := v.Then; then != nil {
			fmt.Fprintf(w, "\t\tIt had that digest at entry %d: %s. Added since: %d rows and %d events\n",
				then.Entry, briefResult(&then.Result), then.RowsSince, len(then.Since))
			if then.Replaced != "" {
				fmt.Fprintf(w, "\t\tDO NOT USE THAT REPORT: %s\n", then.Replaced)
			}
			for _, e := range then.Since {
				fmt.Fprintf(w, "\t\t  %s\n", describeAddedEvent(e))
			}
		}
	}
	if len(all) == 0 {
		fmt.Fprintln(w, "There are no runs to verify.")
	}
}

func briefResult(r *diurnal.Summary) string {
	return fmt.Sprintf("%s, verdict %s, %s", r.ValidityWords(), r.Verdict, cli.Figure("%.4f g", cmp.Or(r.ReportedG, r.MassG)))
}

func describeAddedEvent(e diurnal.Event) string {
	switch {
	case e.Kind == diurnal.EventSigned:
		return "signed with the key " + e.Name
	case e.By != "" && e.Clock != nil:
		return fmt.Sprintf("%s by %s, %s: %s", e.Kind, e.By, cli.LocalTime(e.Clock.Wall), report.Describe(e, false))
	}
	return fmt.Sprintf("%s: %s", e.Kind, report.Describe(e, false))
}
