package commission

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/probe"
	"sheddaq/configs"
	"sheddaq/instruments"
)

// ProbeCommand is `shed probe`.
func ProbeCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "probe --config FILE", Short: "Read every point, and write nothing", Args: cobra.NoArgs,
		Long: "Reads every point of a cell file, which needs only its links and devices. It writes no output and no set point."}
	config := cmd.Flags().String("config", "", "the cell `FILE`")
	count := cmd.Flags().Int("count", 1, "how many scans; 0 goes on until Ctrl-C")
	every := cmd.Flags().Duration("every", time.Second, "the time from one scan to the next")
	trace := cmd.Flags().Bool("trace", false, "print the bytes on each line to standard error")
	strict := cmd.Flags().Bool("strict", false, "exit with 1 unless every device answered, in every scan")
	record := cmd.Flags().String("record", "", "save the bytes of each device in this new `FILE`, for a test to play back")
	cli.Require(cmd, "config")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if *count < 0 || *every < 0 {
			return cli.Usagef("--count and --every cannot be negative")
		}
		cell, err := configs.LoadWiring(*config)
		if err != nil {
			return err
		}
		var o probe.Options
		if *trace {
			o.Trace = cmd.ErrOrStderr()
		}
		cli.Warn(cmd, cell.Warnings...)
		if *record != "" {
			if *count == 0 || *count > probe.MostScans {
				return cli.Usagef("--record takes a --count of 1 to %d", probe.MostScans)
			}
			if o.Recording, err = probe.NewRecording(cell, cmd.Root().Version); err != nil {
				return err
			}
			file, openErr := os.OpenFile(*record, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
			if openErr != nil {
				return openErr
			}
			defer func() { err = errors.Join(err, o.Recording.Save(file), file.Close()) }()
		}
		p := probe.New(cell, o)
		defer p.Close()
		return runScans(cmd, p, *count, *every, *strict)
	}
	return cmd
}

// runScans prints count scans, or scans until Ctrl-C if count is 0. If strict, a device that failed in any scan is an error.
func runScans(cmd *cobra.Command, p *probe.Probe, count int, every time.Duration, strict bool) error {
	var err, unanswered error
	next := time.Now()
	for n := 0; (count == 0 || n < count) && cli.Pause(cmd.Context(), time.Until(next)); n++ {
		next = next.Add(every)
		scan := p.Scan(time.Now())
		if cli.WantsJSON(cmd) {
			err = json.NewEncoder(cmd.OutOrStdout()).Encode(scan)
		} else {
			err = cli.WriteColumns(cmd.OutOrStdout(), func(w io.Writer) { printScan(w, scan) })
		}
		if err != nil {
			return err
		}
		if strict && unanswered == nil {
			unanswered = p.Unanswered()
		}
	}
	return unanswered
}

func printScan(w io.Writer, s probe.Scan) {
	fmt.Fprintf(w, "%s\tVALUE\tUNIT\tQUALITY\tRAW\tADDRESS\tROUND TRIP\n", s.Time.Local().Format(time.TimeOnly))
	var reasons []string
	for _, name := range slices.Sorted(maps.Keys(s.Points)) {
		p := s.Points[name]
		remark := p.Channel
		switch {
		case p.Quality == instruments.NoReply: // all of a device's points share this reason, so print it once
			if !slices.Contains(reasons, p.Reason) {
				reasons = append(reasons, p.Reason)
			}
		case len(p.Try) > 0:
			remark = p.Reason + "; " + strings.Join(p.Try, "; ")
		case p.Reason != "":
			remark = p.Reason
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\t%.1f ms\t%s\n", name, cli.Figure("%.6g", p.Value), p.Unit, p.Quality,
			strings.Trim(fmt.Sprintf("%04X", p.Raw), "[]"), p.Address, p.RoundTripMS, remark)
	}
	for _, reason := range reasons {
		fmt.Fprintln(w, reason)
	}
}
