package calculate

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/configs"
	"sheddaq/diurnal"
)

// ProcedureCommand is `shed procedure`.
func ProcedureCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "procedure [NAME|FILE]", Short: "List the procedures, or print one as a file; check or compare them",
		Args: cobra.MaximumNArgs(1), ValidArgs: diurnal.Editions(),
		Example: "  shed procedure tp-902 > ours.yaml\n  shed procedure check ours.yaml\n  shed procedure compare tp-902 ours.yaml"}
	data := cmd.PersistentFlags().String("data", "", "a data `DIR`, whose folder procedures has the lab's own")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return listProcedures(cmd, *data)
		}
		e, err := cli.LoadProcedure(args[0], *data)
		if err != nil {
			return err
		}
		_, text, _ := configs.ProcedureText(args[0], *data) // LoadProcedure has just read it, by name or as a file
		if cli.IsFile(args[0]) {
			text, _ = os.ReadFile(args[0])
		}
		return cli.Say(cmd, e, "%s", strings.TrimSpace(string(text)))
	}
	cmd.AddCommand(&cobra.Command{Use: "check FILE", Short: "Check a procedure file", Args: cli.Arguments(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			e, err := cli.LoadProcedure(args[0], *data)
			if err != nil {
				return err
			}
			return cli.Say(cmd, map[string]bool{"ok": true}, "%s is well formed. Its reports will say: %s (%s, %s)",
				args[0], e.Title, e.Name, e.Date)
		}}, &cobra.Command{Use: "compare ONE OTHER", Short: "List what differs between two procedures", Args: cli.Arguments(2),
		RunE: func(cmd *cobra.Command, args []string) error { return compareProcedures(cmd, args, *data) }})
	return cmd
}

func listProcedures(cmd *cobra.Command, data string) error {
	var all []diurnal.Edition
	for _, name := range configs.Procedures(data) {
		e, err := configs.NamedProcedure(name, data)
		if err != nil {
			return err
		}
		all = append(all, diurnal.Edition{Name: name, Title: e.Title, Date: e.Date, Unit: e.Unit})
	}
	return cli.Show(cmd, map[string][]diurnal.Edition{"procedures": all}, func(w io.Writer) {
		for _, e := range all {
			fmt.Fprintf(w, "%s\t%s\t%s\n", e.Name, e.Unit, e.Title)
		}
	})
}

type difference struct {
	Key   string `json:"key"`
	One   string `json:"one"`
	Other string `json:"other"`
}

func compareProcedures(cmd *cobra.Command, names []string, data string) error {
	var flat [2]map[string]string
	for i, name := range names {
		e, err := cli.LoadProcedure(name, data)
		if err != nil {
			return err
		}
		text, _ := json.Marshal(e) // a procedure that loaded always encodes
		flat[i] = map[string]string{}
		flatten("", text, flat[i])
	}
	differences, keys := []difference{}, maps.Clone(flat[0])
	maps.Copy(keys, flat[1])
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if flat[0][key] != flat[1][key] {
			differences = append(differences, difference{key, flat[0][key], flat[1][key]})
		}
	}
	return cli.Show(cmd, map[string][]difference{"differences": differences}, func(w io.Writer) {
		for _, d := range differences {
			fmt.Fprintf(w, "%s\n  was  %s\n  is   %s\n", d.Key, cmp.Or(d.One, "not given"), cmp.Or(d.Other, "not given"))
		}
		if len(differences) == 0 {
			fmt.Fprintln(w, "They are the same.")
		}
	})
}

// flatten stores each value of a JSON text under its dotted path. A list of numbers is one value.
func flatten(path string, text json.RawMessage, into map[string]string) {
	var object map[string]json.RawMessage
	var rows []map[string]json.RawMessage
	switch {
	case json.Unmarshal(text, &object) == nil:
		for key, value := range object {
			flatten(strings.TrimPrefix(path+"."+key, "."), value, into)
		}
	case json.Unmarshal(text, &rows) == nil:
		for i, row := range rows {
			line, _ := json.Marshal(row) // it was just read
			into[fmt.Sprint(path, ".", i)] = strings.ReplaceAll(strings.Trim(string(line), "{}"), `"`, "")
		}
	default:
		into[path] = strings.Trim(string(text), `"`)
	}
}
