package commission

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/draft"
	"sheddaq/configs"
)

// InitCommand is `shed init`.
func InitCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "init [FILE]", Short: "Write a commented cell file, from a few answers or flags",
		Args: cobra.MaximumNArgs(1),
		Long: "Writes FILE (by default cell.yaml), and never over one that exists. With no flags, it asks.\n\n" +
			draft.DeviceForm,
		Example: "  shed init --volume-ft3 1650 --walls adam-4118,/dev/ttyUSB0,unit=1 --fid ak-fid,/dev/ttyS0,basis=carbon\n" +
			"  shed init --example standard"}
	d := draft.New()
	for _, q := range draft.Questions() {
		answer := func(text string) error { return d.Answer(q.Name, text) }
		cmd.Flags().Var(&cli.FlagValue{Kind: q.Form, Parse: answer}, q.Name, q.Text)
	}
	var example string
	cmd.Flags().Var(cli.Choice(&example, configs.ExampleCells()...), "example", "write this example cell, to be edited")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		file := "cell.yaml"
		if len(args) == 1 {
			file = args[0]
		}
		if _, err := os.Lstat(file); err == nil {
			return fmt.Errorf("%s exists; name another file, or remove it first", file)
		}
		if example == "" && !d.Answered() {
			d.Interview(cmd.InOrStdin(), cmd.ErrOrStderr())
		}
		var text []byte
		switch {
		case example != "" && d.Answered():
			return cli.Usagef("--example takes no other answers")
		case example != "":
			text, err = configs.CellText(example)
		case !d.Answered():
			return cli.Usagef("no answer was given; use the flags, or --example")
		default:
			text, err = d.Text()
		}
		if err == nil {
			err = os.WriteFile(file, text, 0o644)
		}
		if err != nil {
			return err
		}
		next := ""
		if _, err := configs.ParseCell(file, text); err != nil {
			next = fmt.Sprintf("\nIt is not complete yet: %v", err)
		}
		return cli.Say(cmd, map[string]string{"config": file, "to_do": strings.TrimSpace(next)},
			"Wrote %s.%s\nNext: shed probe --config %[1]s, and shed check --config %[1]s", file, next)
	}
	return cmd
}
