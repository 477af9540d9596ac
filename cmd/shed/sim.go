package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/trainer"
	"sheddaq/configs"
	"sheddaq/daq/rehearsal"
	"sheddaq/simulators"
)

// simulation holds the flags that choose a simulated cell.
type simulation struct {
	cell, scenario string
	seed           uint64
}

func (s *simulation) addFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&s.scenario, "scenario", "", "a scenario `FILE`, or one of "+strings.Join(configs.ExampleScenarios(), ", "))
	f.StringVar(&s.cell, "cell", "", "simulate the cell of this `FILE`, or one of "+strings.Join(configs.ExampleCells(), ", "))
	f.Uint64Var(&s.seed, "seed", 1, "the same seed gives the same noise")
}

func simCommand() *cobra.Command {
	var s simulation
	var dir, server string
	var empty bool
	cmd := &cobra.Command{Use: "sim --dir DIR", Short: "Run a simulated cell in real time, on ptys and loopback TCP", Args: cobra.NoArgs,
		Long: "Runs a simulated cell until it is stopped. Once its devices answer, it writes DIR/cell.yaml for `shed serve`.\n" +
			"The times of a scenario's faults count from its start.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			scenario, err := rehearsal.LoadScenario(s.scenario)
			if err != nil {
				return err
			}
			bench, err := rehearsal.NewBench(s.cell, scenario, s.seed)
			if err != nil {
				return err
			}
			defer bench.Close()
			technician := rehearsal.Hands{Sim: bench.Sim, EquipmentFt3: 2}
			if !empty {
				if err := bench.Sim.Do(simulators.Load, technician.EquipmentFt3); err != nil {
					return err
				}
			}
			file, err := bench.Serve(dir, time.Now())
			if err != nil {
				return err
			}
			if err := announceSim(cmd, file, bench.Endpoints()); err != nil {
				return err
			}
			if server != "" {
				go playTechnician(cmd, server, bench.Name(), &technician)
			}
			for next := time.Now(); cli.Pause(cmd.Context(), time.Until(next)); next = next.Add(time.Second) {
				bench.Sim.Step()
			}
			return nil
		}}
	s.addFlags(cmd)
	cmd.Flags().StringVar(&dir, "dir", "", "the `DIR` for cell.yaml and the links to the ptys")
	cmd.Flags().BoolVar(&empty, "empty", false, "start with no mower inside, as for a background or retention check")
	cmd.Flags().StringVar(&server, "technician", "", "do and confirm what the daemon at this `URL` prompts for")
	cli.Require(cmd, "dir")
	return cmd
}

func announceSim(cmd *cobra.Command, file string, links map[string]string) error {
	return cli.Show(cmd, struct {
		Config string            `json:"config"`
		Links  map[string]string `json:"links"`
	}{file, links}, func(w io.Writer) {
		fmt.Fprintln(w, "The simulated cell answers on:")
		for _, name := range slices.Sorted(maps.Keys(links)) {
			fmt.Fprintf(w, "  %s\t%s\n", name, links[name])
		}
		fmt.Fprintf(w, "Next, in another terminal: shed serve --config %s --data runs\n", file)
	})
}

func playTechnician(cmd *cobra.Command, server, cell string, technician *rehearsal.Hands) {
	daemon := cli.NewClient(server)
	daemon.By = rehearsal.Operator
	failed := func(prompt string, err error) { cmd.PrintErrf("The technician could not answer %q: %v\n", prompt, err) }
	trainer.Technician{Daemon: daemon, Cell: cell, Hands: technician, Pause: cli.Pause, Failed: failed}.Attend(cmd.Context())
}
