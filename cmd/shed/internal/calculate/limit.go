package calculate

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/diurnal"
)

// LimitCommand is `shed limit`.
func LimitCommand() *cobra.Command {
	var e diurnal.Equipment
	cmd := &cobra.Command{Use: "limit --model-year Y --displacement-cc C --tank-l L",
		Short: "Print the diurnal standard of 13 CCR 2754", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var answer struct {
				LimitG *diurnal.Grams `json:"limit_g"`
				Note   string         `json:"note,omitempty"`
			}
			limit, err := e.Standard()
			switch {
			case errors.Is(err, diurnal.ErrNoStandard):
				answer.Note = err.Error()
				return cli.Say(cmd, answer, "None: %v.", err)
			case errors.Is(err, diurnal.ErrUnknownStandard):
				return fmt.Errorf("%w; look the limit up, and give it to the test with --limit-g", err)
			case err != nil:
				return err
			}
			answer.LimitG = &limit
			return cli.Say(cmd, answer, "%g g a day (13 CCR 2754, Table 1)", float64(limit))
		}}
	cli.AddEquipmentFlags(cmd, &e)
	cli.Require(cmd, "model-year", "displacement-cc")
	return cmd
}
