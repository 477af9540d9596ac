package main

import (
	"bytes"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/calculate"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

func approveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "approve RUN", Short: "Approve a result, and issue its numbered report", Args: cli.Arguments(1),
		Long: "Until then its report is a draft. After a correction, approve it again: that issues the next revision.\n" +
			"A daemon with users takes this only from a reviewer."}
	var approval daq.Approval
	a := cli.AddArchive(cmd)
	cli.AddBy(cmd, a.Client)
	cmd.Flags().StringVar(&approval.Text, "remark", "", "words for the report")
	cmd.Flags().StringVar(&approval.Digest, "digest", "", "approve it only if it still has this `SHA-256`, as on the draft that you read")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		done, err := a.Approve(cmd.Context(), args[0], approval)
		if err != nil {
			return err
		}
		cli.Warn(cmd, done.Warnings...)
		return cli.Say(cmd, done, "Issued report %s. `shed export %s --format pdf` gives it.", done.Report, done.Run)
	}
	return cmd
}

func packageCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "package FAMILY --data DIR --to DIR", Args: cli.Arguments(1),
		Short: "Gather an evaporative family's tests, statistics, canister and cell checks as one PDF, with the run files",
		Long:  "Every test of the family is included, valid or not. The canister's flags are those of `shed canister`."}
	a := &archive.Archive{}
	cmd.Flags().StringVar(&a.Dir.Path, "data", "", "the `DIR` that holds the runs")
	to := cmd.Flags().String("to", "", "the `DIR` for family.pdf and the run files")
	canisterFile := cmd.Flags().String("canister", "", "the `FILE` of the canister's cycles")
	canister := calculate.AddCanisterFlags(cmd)
	cli.Require(cmd, "data", "to")
	cmd.MarkFlagsRequiredTogether("canister", "bed-cc")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		runs, unreadable, err := a.List(cmd.Context(), url.Values{"family": {args[0]}})
		for _, u := range unreadable {
			cli.Warn(cmd, "it may be one of the family's, and cannot be read: "+u.Err.Error())
		}
		if err == nil && (len(runs) == 0 || args[0] == "") {
			err = fmt.Errorf("no run is of the family %q; `shed correct RUN family NAME` enters one", args[0])
		}
		if err != nil {
			return err
		}
		family, err := readFamily(a.Dir, args[0], runs)
		if err == nil && *canisterFile != "" {
			family.Canister, err = canister.Evaluate(*canisterFile)
		}
		if err == nil {
			err = writePackage(family, a.Dir, *to)
		}
		if err != nil {
			return err
		}
		return cli.Say(cmd, map[string]int{"tests": len(family.Tests), "checks": len(family.Checks)},
			"Wrote %s, with the run files beside it. Tests: %d. Checks of the cell: %d.", filepath.Join(*to, "family.pdf"),
			len(family.Tests), len(family.Checks))
	}
	return cmd
}

// readFamily reads a family's tests, and the enclosure calibrations that they relied on.
func readFamily(data storage.Dir, name string, runs []diurnal.Summary) (report.Family, error) {
	family := report.Family{Name: name}
	var checks []string
	for _, s := range runs {
		record, err := data.Read(s.Run)
		if err != nil {
			return family, err
		}
		family.Tests = append(family.Tests, record)
		for _, due := range record.Settings.Standing {
			if due.Run != "" && !slices.Contains(checks, due.Run) {
				checks = append(checks, due.Run)
			}
		}
	}
	for _, run := range checks {
		record, err := data.Read(run)
		if err != nil {
			return family, fmt.Errorf("a check that its tests rest on: %w", err)
		}
		family.Checks = append(family.Checks, record)
	}
	return family, nil
}

func writePackage(family report.Family, data storage.Dir, to string) error {
	var pdf bytes.Buffer
	o, err := daq.ReportOptions(data)
	if err == nil {
		err = family.Write(&pdf, o)
	}
	if err == nil {
		err = storage.Dir{Path: to}.Drop("family.pdf", pdf.Bytes())
	}
	for _, record := range slices.Concat(family.Tests, family.Checks) {
		if err == nil {
			err = data.CopyRun(record.Settings.Run, to)
		}
	}
	if key, readErr := os.ReadFile(data.PublicKeyFile()); readErr == nil {
		err = errors.Join(err, storage.Dir{Path: to}.Drop("signer.pub", key))
	}
	return err
}
