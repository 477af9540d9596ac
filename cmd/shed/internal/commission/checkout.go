package commission

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// CheckoutCommand is `shed checkout`.
func CheckoutCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "checkout", Short: "Check the wiring: work each output in turn, and see its effect",
		Args: cobra.NoArgs,
		Long: "Checks the wiring of an empty cell, through its daemon, in about half an hour. Answer its prompts here,\n" +
			"on the page or with `shed confirm`. Ctrl-C ends it and leaves the outputs safe. The logbook keeps its report."}
	c := cli.AddCellClient(cmd)
	last := cmd.Flags().Bool("last", false, "print the report of the latest checkout, and start none")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !*last {
			if _, err := client.Act(cmd.Context(), c, "checkout", struct{}{}); err != nil {
				return err
			}
			if err := attendCheckout(cmd, c); err != nil {
				_, abortErr := client.Act(context.WithoutCancel(cmd.Context()), c, "abort", web.Remark{Text: "its terminal was left"})
				return errors.Join(err, abortErr)
			}
		}
		status, err := c.Status(cmd.Context())
		if err != nil {
			return err
		} else if status.Checkout == nil {
			return errors.New(status.Name + " has had no checkout")
		}
		return ShowCheckout(cmd, status.Checkout)
	}
	return cmd
}

// attendCheckout prints each prompt and sends the typed answer, until the checkout ends.
func attendCheckout(cmd *cobra.Command, c *client.Client) error {
	ctx, out := cmd.Context(), cmd.ErrOrStderr()
	typed := make(chan string)
	go func() {
		for lines := bufio.NewScanner(cmd.InOrStdin()); lines.Scan(); {
			typed <- lines.Text()
		}
	}()
	for step, shownPromptID := "", 0; ; {
		status, err := c.Status(ctx)
		if err != nil || status.Phase != daq.CheckingOut {
			return err
		}
		if status.Step != step {
			step = status.Step
			fmt.Fprintf(out, "\n%s…\n", step)
		}
		p, answers := status.Prompt, typed
		if p == nil {
			answers = nil // a line that is typed ahead waits for its prompt
		} else if p.ID != shownPromptID {
			shownPromptID = p.ID
			printQuestion(out, p)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(200 * time.Millisecond):
		case line := <-answers:
			values, err := parseReply(p, line)
			if err == nil {
				_, err = client.Act(ctx, c, "confirm", daq.Answer{ID: p.ID, Values: values})
			}
			if err != nil {
				fmt.Fprintf(out, "%v\n> ", err)
			}
		}
	}
}

func printQuestion(w io.Writer, p *daq.Prompt) {
	how := "Press Enter when that is done."
	fmt.Fprintln(w, p.Text)
	for i, f := range p.Fields {
		how = "Type it, in " + f.Unit + "."
		if f.Unit == daq.YesNo {
			how = "Type the number of each that is true, or 0 for none."
			fmt.Fprintf(w, "  %d  %s\n", i+1, f.Label)
		}
	}
	fmt.Fprintf(w, "%s\n> ", how)
}

func parseReply(p *daq.Prompt, line string) (values map[string]float64, err error) {
	values = map[string]float64{}
	if len(p.Fields) == 0 {
		return values, nil
	}
	if f := p.Fields[0]; f.Unit != daq.YesNo {
		values[f.Name], err = cli.ParseAnswer(p, f.Name, strings.TrimSpace(line))
		return values, err
	}
	wrong := fmt.Errorf("expected numbers from 1 to %d, or 0 for none", len(p.Fields))
	if strings.TrimSpace(line) == "" {
		return nil, wrong
	}
	for word := range strings.FieldsSeq(strings.ReplaceAll(line, ",", " ")) {
		if n, err := strconv.Atoi(word); err != nil || n < 0 || n > len(p.Fields) {
			return nil, wrong
		} else if n > 0 {
			values[p.Fields[n-1].Name] = 1
		}
	}
	return values, nil
}

// ShowCheckout prints a checkout's report. It returns an error unless the checkout passed.
func ShowCheckout(cmd *cobra.Command, report *daq.Checkout) error {
	labels := map[diurnal.Status]string{diurnal.Passed: "ok", diurnal.Failed: "FAULT", diurnal.NotChecked: "not checked"}
	err := cli.Show(cmd, report, func(w io.Writer) {
		fmt.Fprintf(w, "Checkout of %s, by %s\n", cli.LocalTime(report.Started), report.By)
		for _, f := range report.Findings {
			fmt.Fprintf(w, "  %s\t%s\t%s\n", labels[f.Status], f.Subject, f.Text)
		}
		if report.Passed {
			fmt.Fprintln(w, report.Outcome())
		}
	})
	if err == nil && !report.Passed {
		return errors.New(report.Outcome())
	}
	return err
}
