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
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/cmd/shed/internal/commission"
	"sheddaq/cmd/shed/internal/trainer"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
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
	listen     string       // with --serve
	pace       trainer.Pace // with --serve
}

func demoCommand() *cobra.Command {
	d := &demo{wire: "memory", pace: trainer.Pace{Speed: 300}}
	if runtime.GOOS == "linux" {
		d.wire = "ports"
	}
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
	f.StringVar(&d.listen, "listen", client.DefaultAddress, "with --serve: the page's loopback `ADDRESS`")
	f.Var(cli.Amount(&d.pace.Speed), "speed", "with --serve: times real time during a test; it drops to 1 while a prompt waits")
	f.BoolVar(&d.pace.Unattended, "unattended", false, "with --serve: let the simulated technician answer the prompts")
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
		test.Fuel = "" // the procedure's fuel overrides the simulated mower's default
	}
	// The start is a fixed hour, so that a seed gives the same record all day.
	start := time.Now().UTC().Truncate(24 * time.Hour).Add(17 * time.Hour)
	o := rehearsal.Options{CellFile: d.cell, Seed: d.seed, Data: storage.Dir{Path: d.data}, InMemory: d.wire == "memory",
		Software: software(), Log: zerolog.Nop(), Start: start}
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
		if run.Simulated && run.Ended.After(o.Start) { // simulated runs in one folder must not overlap
			o.Start = run.Ended.Add(time.Hour).Truncate(time.Hour)
		}
	}
	return d.simulate(cmd, o, test)
}

// simulate builds the simulated cell, and runs a checkout, a test or the operator's page on it.
func (d *demo) simulate(cmd *cobra.Command, o rehearsal.Options, test diurnal.Test) (err error) {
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
		return d.runTest(cmd, rig, test)
	}
	if cmd.Flags().Changed("test") {
		if _, err := startSimulatedTest(cmd, rig, test); err != nil {
			return err
		}
	}
	return d.servePage(cmd, rig)
}

func (d *demo) servePage(cmd *cobra.Command, rig *rehearsal.Rig) error {
	if d.pace.Speed < 1 {
		return cli.Usagef("--speed: expected 1 or more")
	}
	session, err := trainer.New(rig, d.pace, importerArgs()...)
	if err != nil {
		return err
	}
	listener, err := web.Listen(d.listen, false, "", "")
	if err != nil {
		return err
	}
	url := "http://" + listener.Addr().String()
	const invitation = "Open %s and start a test there. Ctrl-C ends the rehearsal."
	if err := cli.Say(cmd, map[string]string{"url": url}, invitation, url); err != nil {
		return err
	}
	return session.Run(cmd.Context(), listener)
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

// startSimulatedTest supplies a reason if the start needs one, as it does after an earlier run in the folder failed a check.
func startSimulatedTest(cmd *cobra.Command, rig *rehearsal.Rig, test diurnal.Test) (string, error) {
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

func finishSimulatedTest(cmd *cobra.Command, rig *rehearsal.Rig) error {
	bar := cli.NewProgress(cmd, 1000)
	err := rig.Finish(cmd.Context(), func() {
		if done := rig.Elapsed(); done%(5*time.Minute) == 0 {
			status := rig.Cell.Status()
			bar.Describe(fmt.Sprintf("%-10s %5.1f h", status.Phase, done.Hours()))
			_ = bar.Set(int(999 * done.Seconds() / (done.Seconds() + float64(status.RemainingS)))) // the bar is cosmetic
		}
	})
	return errors.Join(err, bar.Finish())
}

// runTest runs the test and any automatic repeats. It prints only the last run, whose report names the lost ones.
func (d *demo) runTest(cmd *cobra.Command, rig *rehearsal.Rig, test diurnal.Test) error {
	runtime.GOMAXPROCS(1) // the goroutines run one at a time, so waking a second processor costs more than it saves
	run, err := startSimulatedTest(cmd, rig, test)
	if err != nil {
		return err
	}
	for next := run; next != ""; {
		run = next
		if err := finishSimulatedTest(cmd, rig); err != nil {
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
