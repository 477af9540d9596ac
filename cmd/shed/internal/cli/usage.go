// Package cli has what every command shares: its flags, its output, and its client for the daemon.
package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/diurnal"
)

// UsageError is a mistake on the command line.
type UsageError struct{ error }

// Usagef formats a [UsageError].
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// AsFlag turns a [diurnal.FieldError] into a [UsageError] that names the field's flag, if it has one.
func AsFlag(cmd *cobra.Command, err error) error {
	wrong, ok := errors.AsType[*diurnal.FieldError](err)
	if !ok {
		return err
	}
	renamed := map[string]string{"name": "equipment", "volume_ft3": "equipment-ft3", "ranges": "fid-ranges",
		"response_factor": "alcohol-response", "text": "reason"}
	for _, name := range []string{renamed[wrong.Field], strings.ReplaceAll(wrong.Field, "_", "-")} {
		if cmd.Flags().Lookup(name) != nil {
			return Usagef("--%s: %s", name, wrong.Problem)
		}
	}
	return UsageError{err}
}
