package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sheddaq/daq"
	"sheddaq/diurnal/saved"
)

// FlagValue is a flag that parses into a variable of the project's own types.
type FlagValue struct {
	Kind, text string
	Parse      func(string) error
}

// Type is the placeholder that help shows for the value.
func (v *FlagValue) Type() string   { return v.Kind }
func (v *FlagValue) String() string { return v.text }

// Set parses the flag's text.
func (v *FlagValue) Set(text string) error {
	v.text = text
	return v.Parse(text)
}

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, errors.New("expected a number, with a point for decimals")
	}
	return v, nil
}

// Amount is a number that cannot be negative.
func Amount[T ~float64](to *T) pflag.Value {
	v := &FlagValue{Kind: "number", Parse: func(text string) error {
		n, err := parseNumber(text)
		*to = T(n)
		if err == nil && n < 0 {
			return errors.New("it cannot be negative")
		}
		return err
	}}
	if *to != 0 {
		v.text = fmt.Sprint(float64(*to))
	}
	return v
}

// OptionalAmount is an [Amount] that stays nil unless the flag is given.
func OptionalAmount[T ~float64](to **T) pflag.Value {
	v := &FlagValue{Kind: "number", Parse: func(text string) error {
		*to = new(T)
		return Amount(*to).Set(text)
	}}
	if *to != nil {
		v.text = fmt.Sprint(float64(**to))
	}
	return v
}

// Choice is one of a list of words. It ignores case, and reads _ as -.
func Choice[T ~string](to *T, choices ...T) pflag.Value {
	var names []string
	for _, c := range choices {
		names = append(names, string(c))
	}
	return &FlagValue{Kind: strings.Join(names, "|"), text: string(*to), Parse: func(text string) error {
		*to = T(strings.ReplaceAll(strings.ToLower(text), "_", "-"))
		if !slices.Contains(choices, *to) {
			return errors.New("expected one of " + strings.Join(names, ", "))
		}
		return nil
	}}
}

// Pairs collects NAME=VALUE, once for each use of the flag, so that a value may hold a comma.
func Pairs(form string, add func(name, value string) error) pflag.Value {
	return &FlagValue{Kind: form, Parse: func(text string) error {
		name, value, ok := strings.Cut(text, "=")
		if !ok {
			return errors.New("expected " + form)
		}
		return add(strings.ToLower(strings.TrimSpace(name)), value)
	}}
}

// Require marks flags as required.
func Require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// Arguments requires exactly n arguments. Its error quotes the command's usage line.
func Arguments(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != n {
			return fmt.Errorf("expected `%s %s`, with quotes around any text that has spaces", cmd.Parent().CommandPath(), cmd.Use)
		}
		return nil
	}
}

// AddTableFlags adds --sheet to the flags of [AddTextFlags].
func AddTableFlags(cmd *cobra.Command) *saved.As {
	as := AddTextFlags(cmd, cmd.Flags())
	cmd.Flags().StringVar(&as.Sheet, "sheet", "", "the workbook's sheet, where it has several")
	return as
}

// AddTextFlags adds --decimal and --encoding, for a table whose format cannot be detected.
func AddTextFlags(cmd *cobra.Command, f *pflag.FlagSet) *saved.As {
	as := &saved.As{Warn: func(text string) { Warn(cmd, text) }}
	f.Var(Choice(&as.Decimal, "point", "comma"), "decimal", "a table's decimal mark, where it cannot be told")
	f.StringVar(&as.Encoding, "encoding", "",
		"the `NAME` of a table's encoding, such as shift_jis or gbk, if it is not Unicode or Windows-1252")
	return as
}

// ParseAnswer reads a number for a prompt's field. It accepts a decimal comma, unless the comma could also be a
// thousands separator that gives a value within the field's bounds.
func ParseAnswer(p *daq.Prompt, name, text string) (float64, error) {
	for _, f := range p.Fields {
		decimal, err := parseNumber(strings.Replace(text, ",", ".", 1))
		thousands, _ := parseNumber(strings.Replace(text, ",", "", 1))
		mayBeThousands := len(text)-strings.IndexByte(text, ',') == 4 && thousands >= f.Min && thousands <= f.Max
		if f.Name == name && err == nil && !mayBeThousands {
			return decimal, nil
		}
	}
	return parseNumber(text)
}
