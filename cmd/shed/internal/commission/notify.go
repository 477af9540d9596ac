package commission

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/envfile"
	"sheddaq/configs"
	"sheddaq/daq"
)

// NotifyCommand is `shed notify`.
func NotifyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "notify --test --config FILE|DIR", Short: "Send a test message through each of a cell's channels",
		Args: cobra.NoArgs}
	config := cmd.Flags().String("config", "", "a cell `FILE`, or a folder of them")
	cmd.Flags().Bool("test", false, "send the test messages")
	environment := cmd.Flags().String("environment", "",
		"the service's environment `FILE`; by default the file named environment beside the cell files")
	cli.Require(cmd, "config", "test")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cells, err := configs.LoadCells(*config)
		if err != nil {
			return err
		}
		if err := loadEnvironment(*environment, *config, cells, cmd.ErrOrStderr()); err != nil {
			return err
		}
		type try struct {
			Cell    string `json:"cell"`
			Channel string `json:"channel"`
			Error   string `json:"error,omitempty"`
		}
		var tries []try
		failed := 0
		for _, cell := range cells {
			outcomes := daq.TryNotify(cmd.Context(), cell)
			for _, channel := range slices.Sorted(maps.Keys(outcomes)) {
				t := try{Cell: cell.Name, Channel: channel}
				if err := outcomes[channel]; err != nil {
					t.Error = err.Error()
					failed++
				}
				tries = append(tries, t)
			}
		}
		if len(tries) == 0 {
			return fmt.Errorf("%s has no webhook, mail or heartbeat under notify", *config)
		}
		err = cli.Show(cmd, map[string][]try{"tries": tries}, func(w io.Writer) {
			for _, t := range tries {
				outcome := "sent"
				if t.Error != "" {
					outcome = "FAILED: " + t.Error
				}
				fmt.Fprintf(w, "%s\t%s\t%s\n", t.Cell, t.Channel, outcome)
			}
			if failed < len(tries) {
				fmt.Fprintln(w, "Sent means that the server accepted it. Now see that it has arrived.")
			}
		})
		if failed > 0 {
			return fmt.Errorf("%d of %d could not be sent", failed, len(tries))
		}
		return err
	}
	return cmd
}

// serviceEnvironment is the file that shed.service names.
const serviceEnvironment = "/etc/shed/environment"

// loadEnvironment gives this process the variables that the service would have. The cell's own environment file
// overrides the shell. A cell that has none, and is not installed yet, takes only unset variables from the service's file.
func loadEnvironment(named, config string, cells []*configs.Cell, warnings io.Writer) error {
	if info, err := os.Stat(config); err == nil && !info.IsDir() {
		config = filepath.Dir(config)
	}
	file, isOwn := cmp.Or(named, filepath.Join(config, "environment")), true
	text, err := os.ReadFile(file)
	if named == "" && errors.Is(err, fs.ErrNotExist) {
		file, isOwn = serviceEnvironment, filepath.Clean(config) == filepath.Dir(serviceEnvironment)
		text, err = os.ReadFile(file)
	}
	switch {
	case err != nil && named != "":
		return err
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		fmt.Fprintf(warnings, "warning: %v, so this test lacks the service's environment; run it with sudo\n", err)
		return nil
	}
	variables := envfile.Parse(string(text))
	for name, value := range variables {
		if isOwn || os.Getenv(name) == "" {
			if err := os.Setenv(name, value); err != nil {
				return fmt.Errorf("%s: %s: %w", file, name, err)
			}
		}
	}
	if isOwn {
		warnOfShellSecrets(warnings, cells, variables, file)
	}
	return nil
}

// warnOfShellSecrets warns of each secret that is set in this shell, but not in the service's environment file.
func warnOfShellSecrets(w io.Writer, cells []*configs.Cell, variables map[string]string, file string) {
	for _, cell := range cells {
		for _, s := range cell.Notify.Secrets() {
			if _, inFile := variables[s.Env]; !inFile && os.Getenv(s.Env) != "" {
				fmt.Fprintf(w, "warning: $%s is set here, but the service will not find it in %s\n", s.Env, file)
			}
		}
	}
}
