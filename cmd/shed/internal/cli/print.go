package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"sheddaq/storage"
)

// WantsJSON reports whether --json was given.
func WantsJSON(cmd *cobra.Command) bool {
	on, _ := cmd.Flags().GetBool("json") // every command has it
	return on
}

// WriteJSON writes v as indented JSON.
func WriteJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

// Say prints v under --json, and one sentence otherwise.
func Say[T any](cmd *cobra.Command, v T, format string, args ...any) error {
	if WantsJSON(cmd) {
		return WriteJSON(cmd.OutOrStdout(), v)
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), format+"\n", args...)
	return err
}

// Show prints v under --json, and otherwise what text writes, with its tabs lined up.
func Show[T any](cmd *cobra.Command, v T, text func(w io.Writer)) error {
	if WantsJSON(cmd) {
		return WriteJSON(cmd.OutOrStdout(), v)
	}
	return WriteColumns(cmd.OutOrStdout(), text)
}

// WriteColumns lines up the tab-separated columns that text writes, and trims the end of each line.
func WriteColumns(w io.Writer, text func(w io.Writer)) error {
	var padded, trimmed bytes.Buffer
	columns := tabwriter.NewWriter(&padded, 0, 0, 2, ' ', 0)
	text(columns)
	_ = columns.Flush() // a write to memory cannot fail
	for line := range bytes.Lines(padded.Bytes()) {
		trimmed.Write(bytes.TrimRight(line, " \n"))
		trimmed.WriteByte('\n')
	}
	_, err := trimmed.WriteTo(w)
	return err
}

// Figure formats a number, or returns "-" for nil.
func Figure[T ~float64](format string, v *T) string {
	if v == nil {
		return "-"
	}
	return fmt.Sprintf(format, float64(*v))
}

// LocalTime formats t in the computer's time zone, or returns "-" for the zero time.
func LocalTime(t time.Time) string {
	if t.IsZero() {
		return "-"
	}
	return t.Local().Format("2006-01-02 15:04 MST")
}

// IsTerminal reports whether a reader or a writer is a terminal.
func IsTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// NewProgress draws on standard error, if that is a terminal.
func NewProgress(cmd *cobra.Command, steps int) *progressbar.ProgressBar {
	return progressbar.NewOptions(steps, progressbar.OptionSetWriter(cmd.ErrOrStderr()),
		progressbar.OptionSetVisibility(IsTerminal(cmd.ErrOrStderr())), progressbar.OptionSetWidth(24),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false))
}

// Output holds the flags --format and --out.
type Output struct {
	formats      []string
	Format, file string
	// Stem names a PDF or a workbook that has no --out and would otherwise reach a terminal.
	Stem string
}

// AddOutput adds --format and --out. The first of the formats is the default.
func AddOutput(cmd *cobra.Command, formats ...string) *Output {
	o := &Output{formats: formats, Stem: cmd.Name()}
	cmd.Flags().Var(Choice(&o.Format, formats...), "format",
		"what to write; by default "+formats[0]+", or what the name after --out ends in")
	cmd.Flags().StringVarP(&o.file, "out", "o", "", "write to this `FILE`, and not to standard output")
	return o
}

func (o *Output) chosenFormat(cmd *cobra.Command) string {
	ending := strings.NewReplacer("txt", "text", ".", "").Replace(strings.ToLower(filepath.Ext(o.file)))
	switch {
	case o.Format != "":
		return o.Format
	case WantsJSON(cmd):
		return "json"
	case slices.Contains(o.formats, ending):
		return ending
	}
	return o.formats[0]
}

// Write makes the whole file first, so that a failure leaves nothing half written.
func (o *Output) Write(cmd *cobra.Command, content func(w io.Writer, format string) error) error {
	format, file := o.chosenFormat(cmd), o.file
	var whole bytes.Buffer
	if err := content(&whole, format); err != nil {
		return err
	}
	if file == "" && (format == "pdf" || format == "xlsx") {
		file = o.Stem + "." + format
	}
	if file == "" || file == "-" {
		_, err := whole.WriteTo(cmd.OutOrStdout())
		return err
	}
	if isInput(cmd, file) {
		return Usagef("--out: %s is a file that this command reads; name another", file)
	}
	if err := replaceFile(file, whole.Bytes()); err != nil {
		return err
	}
	cmd.PrintErrln("Wrote", file)
	return nil
}

func isInput(cmd *cobra.Command, file string) bool {
	named := cmd.Flags().Args()
	for _, flag := range []string{"profile", "preparation", "reactivity"} {
		if f := cmd.Flags().Lookup(flag); f != nil {
			named = append(named, f.Value.String())
		}
	}
	target, _ := os.Stat(file) // nil for a new file, which is the same as no other
	return slices.ContainsFunc(named, func(name string) bool {
		input, _ := os.Stat(name)
		return os.SameFile(target, input)
	})
}

type document interface {
	Write(w io.Writer, format string) error
}

// Document writes d in the chosen format.
func (o *Output) Document(cmd *cobra.Command, d document) error {
	return o.Write(cmd, func(w io.Writer, format string) error {
		if format == "json" {
			return WriteJSON(w, d)
		}
		return d.Write(w, format)
	})
}

func replaceFile(file string, content []byte) error {
	if filepath.Ext(file) == ".db" {
		return Usagef("%s is named like a run file, which shed never overwrites", file)
	}
	if info, err := os.Stat(file); err == nil && !info.Mode().IsRegular() { // a rename would replace a pipe or a device
		return os.WriteFile(file, content, 0o644)
	}
	if err := storage.WriteFile(file, content, 0o644); err != nil {
		return fmt.Errorf("writing %s: %w", file, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// Warn prints each warning on standard error.
func Warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		cmd.PrintErrln("Warning:", warning)
	}
}

// Pause waits for d. It reports false if the context ends first.
func Pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return ctx.Err() == nil
	}
}
