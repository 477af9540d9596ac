package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/commission"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

type demo struct {
	simulation
	flags      *cli.TestFlags
	data, wire string
	serve      bool
	checkout   bool
	training   training
}

func demoCommand() *cobra.Command {
	d := &demo{wire: map[bool]string{true: "ports", false: "memory"}[runtime.GOOS == "linux"]}
	cmd := &cobra.Command{Use: "demo", Short: "Run a whole test on a simulated cell, on a virtual clock", Args: cobra.NoArgs, RunE: d.run,
		Example: "  shed demo\n  shed demo --test retention --scenario leaky --data runs\n  shed demo --serve"}
	d.addFlags(cmd)
	d.flags = cli.AddTestFlags(cmd, rehearsal.Mower(diurnal.Diurnal))
	d.flags.AddLiveFlags(cmd)
	f := cmd.Flags()
	f.Var(cli.Choice(&d.flags.Test.Kind, diurnal.Kinds()...), "test", "the test to run")
	f.StringVar(&d.data, "data", "", "keep the run in this `DIR`")
	f.Var(cli.Choice(&d.wire, "ports", "memory"), "wire", "reach the devices through ptys and sockets, or directly")
	f.BoolVar(&d.serve, "serve", false, "serve the operator's page, with buttons that cause faults")
	f.BoolVar(&d.checkout, "checkout", false, "check the simulated cell's wiring, in place of a test")
	d.training.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("checkout", "serve")
	cmd.MarkFlagsMutuallyExclusive("checkout", "test")
	return cmd
}

func (d *demo) run(cmd *cobra.Command, _ []string) (err error) {
	test, err := d.flags.Read(cmd)
	if err != nil {
		return err
	}
	if !test.Kind.TestsEquipment() {
		test.Equipment, test.Fuel = diurnal.Equipment{}, ""
	}
	if p := test.Procedure; p != nil && p.Fuel != "" && !cmd.Flags().Changed("fuel") {
		test.Fuel = "" // the simulated mower's is only a default
	}
	o := rehearsal.Options{CellFile: d.cell, Seed: d.seed, Data: storage.Dir{Path: d.data}, InMemory: d.wire == "memory", Software: software(),
		Log: zerolog.Nop(), Start: time.Now().UTC().Truncate(24 * time.Hour).Add(17 * time.Hour)} // so that a seed repeats all day
	if o.Scenario, err = rehearsal.LoadScenario(d.scenario); err != nil {
		return err
	}
	if d.data == "" {
		if o.Data.Path, err = os.MkdirTemp("", "shed-demo-"); err != nil {
			return err
		}
		o.Data.Unsynced = true // nothing is kept
		defer func() { err = errors.Join(err, os.RemoveAll(o.Data.Path)) }()
	}
	if d.serve {
		var flush func()
		o.Log, flush = newLog(cmd)
		defer flush()
		o.Start = time.Now().Truncate(time.Second)
	}
	earlier, _, _ := o.Data.List() // the folder may be new
	for _, run := range earlier {
		if run.Simulated && run.Ended.After(o.Start) { // rehearsals in one folder follow each other
			o.Start = run.Ended.Add(time.Hour).Truncate(time.Hour)
		}
	}
	rig, err := rehearsal.NewRig(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, abortOpenRun(rig, "the rehearsal was ended"), rig.Close()) }()
	if err := abortOpenRun(rig, "left open by an earlier rehearsal, whose simulated cell is gone"); err != nil {
		return err
	}
	if d.checkout {
		report, err := rig.Checkout(cmd.Context())
		if err != nil {
			return err
		}
		return commission.ShowCheckout(cmd, report)
	}
	if !d.serve {
		return d.rehearse(cmd, rig, test)
	}
	if cmd.Flags().Changed("test") {
		if _, err := startRehearsal(cmd, rig, test); err != nil {
			return err
		}
	}
	return d.training.run(cmd, rig)
}

func abortOpenRun(rig *rehearsal.Rig, reason string) (err error) {
	if rig.Busy() {
		_, err = rig.Cell.Abort(reason, rehearsal.Operator)
	}
	for i := 0; err == nil && rig.Busy() && i < 60; i++ {
		err = rig.Step()
	}
	return err
}

// startRehearsal gives the reason that is needed after an earlier rehearsal in the same folder failed a check.
func startRehearsal(cmd *cobra.Command, rig *rehearsal.Rig, test diurnal.Test) (string, error) {
	ready, err := rig.Cell.Check(test)
	if err != nil {
		return "", err
	}
	for _, q := range ready.Queries {
		cli.Warn(cmd, q.Text)
	}
	if slices.ContainsFunc(ready.Problems, func(p daq.Problem) bool { return p.Field == "reason" }) {
		test.Reason = "a rehearsal"
	}
	return rig.Start(test)
}

func finishRehearsal(cmd *cobra.Command, rig *rehearsal.Rig) error {
	bar := cli.NewProgress(cmd, 1000)
	err := rig.Finish(cmd.Context(), func() {
		if done := rig.Elapsed(); done%(5*time.Minute) == 0 {
			status := rig.Cell.Status()
			bar.Describe(fmt.Sprintf("%-10s %5.1f h", status.Phase, done.Hours()))
			_ = bar.Set(int(999 * done.Seconds() / (done.Seconds() + float64(status.RemainingS)))) // only a picture
		}
	})
	return errors.Join(err, bar.Finish())
}

// rehearse shows the last run, which names any lost one that it repeats.
func (d *demo) rehearse(cmd *cobra.Command, rig *rehearsal.Rig, test diurnal.Test) error {
	runtime.GOMAXPROCS(1) // in lockstep each goroutine waits for the last, and waking a second processor costs more than it saves
	run, err := startRehearsal(cmd, rig, test)
	if err != nil {
		return err
	}
	for next := run; next != ""; {
		run = next
		if err := finishRehearsal(cmd, rig); err != nil {
			return err
		}
		if next, err = rig.FollowRepeat(); err != nil {
			return err
		}
	}
	record, err := rig.Daemon.Record(run)
	if err != nil {
		return err
	}
	truth, out := rig.Truth(test.Kind), cmd.OutOrStdout()
	if cli.WantsJSON(cmd) {
		return cli.WriteJSON(out, struct {
			diurnal.Result
			Truth rehearsal.Truth `json:"truth"`
		}{diurnal.Evaluate(record), truth})
	}
	var notes []string
	if truth.MassG != nil {
		notes = append(notes, fmt.Sprintf("The simulator's own count is %.4f g.", *truth.MassG))
	}
	if d.data != "" {
		notes = append(notes, fmt.Sprintf("For the report: shed export %s --data %s --format pdf", run, d.data))
	}
	return report.Write(out, "text", record, report.Options{Notes: notes})
}
