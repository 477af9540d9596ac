// Package saved describes the format of a table file, where the file itself does not state it.
package saved

import "sheddaq/diurnal/internal/table"

// As has the fields Decimal ("point" or "comma"), Sheet, Encoding (such as "shift_jis") and Warn, a func(string) that
// is told when the encoding had to be guessed. Each may be left out.
type As = table.Options
