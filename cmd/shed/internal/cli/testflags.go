package cli

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/diurnal/logfile"
)

// TestFlags describe a test, in the same words for every command that takes one.
type TestFlags struct {
	Test                            diurnal.Test
	profile, preparation, procedure string
}

// AddEquipmentFlags adds the facts that select the equipment's emission standard.
func AddEquipmentFlags(cmd *cobra.Command, e *diurnal.Equipment) {
	f := cmd.Flags()
	f.IntVar(&e.ModelYear, "model-year", e.ModelYear, "the equipment's model `YEAR`")
	f.Var(Amount(&e.DisplacementCC), "displacement-cc", "the engine's displacement")
	f.Var(Amount(&e.TankL), "tank-l", "the fuel tank's nominal capacity, in liters")
	f.BoolVar(&e.WalkBehindMower, "walk-behind-mower", e.WalkBehindMower, "it is a walk-behind mower")
}

// AddTestFlags adds the facts that a result depends on.
func AddTestFlags(cmd *cobra.Command, defaults diurnal.Test) *TestFlags {
	flags := &TestFlags{Test: defaults}
	t, f := &flags.Test, cmd.Flags()
	AddEquipmentFlags(cmd, &t.Equipment)
	f.StringVar(&t.Operator, "operator", t.Operator, "who runs the test")
	f.StringVar(&t.Equipment.Name, "equipment", t.Equipment.Name, "what is tested")
	f.StringVar(&flags.procedure, "procedure", "",
		"a `NAME` that 'shed procedure' lists, or a file (default tp-902, with the cell's own numbers)")
	f.StringVar(&t.Customer, "customer", "", "whom it is tested for")
	f.StringVar(&t.Equipment.Maker, "maker", "", "the equipment's maker")
	f.StringVar(&t.Equipment.Model, "model", "", "its model")
	f.StringVar(&t.Equipment.Serial, "serial", "", "its serial number")
	f.StringVar(&t.Equipment.Family, "family", "", "its evaporative family")
	f.StringVar(&t.FuelLot, "fuel-lot", "", "the fuel's lot")
	f.Var(Amount(&t.FuelRVPPSI), "fuel-rvp-psi", "the fuel's vapor pressure")
	f.StringVar((*string)(&t.LimitPerGal), "limit-g-per-gal", "",
		"the `LIMIT` of a procedure in that unit, with the standard's decimals, as 0.40")
	f.Var(OptionalAmount(&t.Equipment.VolumeFt3), "equipment-ft3", "the equipment's volume, which is taken from the enclosure's")
	f.Var(Choice(&t.Fuel, diurnal.E0, diurnal.E10), "fuel", "the test fuel; E10 has an ethanol factor of 1.08")
	f.Var(Amount(&t.EthanolFactor), "ethanol-factor", "a factor in place of the fuel's")
	f.IntVar(&t.Days, "days", 0, "consecutive diurnals, of which the worst counts (1 to 30)")
	f.StringVar(&flags.profile, "profile", "", "tp-902, epa, or a `FILE` with the columns hour and temp_f")
	f.Var(OptionalAmount(&t.LimitG), "limit-g", "the standard, where shed does not know it (model year 2024 on)")
	f.VarPF(yesOrNo(&t.HotSoakCounts), "hot-soak-counts", "",
		"add the hot soak to the diurnal; =false to leave it out").NoOptDefVal = "true"
	f.Var(Pairs("READING=PPMC", func(name, value string) error {
		if t.Alcohol.PPMC == nil {
			t.Alcohol.PPMC = map[diurnal.ReadingName]diurnal.PPMC{}
		}
		ppmc, err := parseNumber(value)
		t.Alcohol.PPMC[diurnal.ReadingName(name)] = diurnal.PPMC(ppmc)
		return err
	}), "alcohol", "measured alcohol at a reading, such as initial=0.4 or day_1=1.9")
	f.Var(Amount(&t.Alcohol.ResponseFactor), "alcohol-response", "the FID's response factor for that alcohol")
	f.StringVar(&flags.preparation, "preparation", "", "a YAML `FILE` of preconditioning and durability facts")
	return flags
}

// yesOrNo leaves its value nil unless the flag is given.
func yesOrNo(value **bool) *FlagValue {
	return &FlagValue{Kind: "bool", Parse: func(text string) error {
		yes, err := strconv.ParseBool(text)
		*value = &yes
		return err
	}}
}

// AddLiveFlags adds the flags that apply to running a test, and not to evaluating a log.
func (flags *TestFlags) AddLiveFlags(cmd *cobra.Command) {
	t, f := &flags.Test, cmd.Flags()
	f.StringVar(&t.Reason, "reason", "", "why the test may run although the cell's checks are overdue or failed")
	f.BoolVar(&t.RepeatIfInvalid, "repeat-if-invalid", false,
		"diurnal: if it is lost, cool, soak and start it again as a new run, twice at most")
	f.VarPF(yesOrNo(&t.SystemChecks), "system-checks", "",
		"prove the cell with propane before and after the test; by default where it has a propane valve").NoOptDefVal = "true"
	f.Var(Amount(&t.MixHours), "mix-hours", "background: hours of sealed mixing before the first reading")
	f.Var(Choice(&t.Propane, diurnal.Cylinder, diurnal.Orifice), "propane",
		"retention: the source; by default the cell's valve, if it has one")
	f.Var(Amount(&t.PropaneG), "propane-g", "retention: the mass to aim for (default 4)")
	f.IntSliceVar(&t.Ranges, "fid-ranges", nil, "linearity: the ranges to check (default all)")
}

// Read checks the flags, loads the files that they name, and returns the test.
func (flags *TestFlags) Read(cmd *cobra.Command) (t diurnal.Test, err error) {
	t = flags.Test
	if cmd.Flags().Changed("days") && t.Days < 1 {
		return t, Usagef("--days: expected 1 or more")
	}
	if cmd.Flags().Changed("ethanol-factor") && t.EthanolFactor == 0 {
		return t, Usagef("--ethanol-factor: expected 1 to 2")
	}
	if _, err := strconv.ParseFloat(string(t.LimitPerGal), 64); err != nil && t.LimitPerGal != "" {
		return t, Usagef("--limit-g-per-gal: expected a number such as 0.40")
	}
	if t.Procedure, err = flags.readProcedure(cmd); err != nil {
		return t, err
	}
	if flags.preparation != "" {
		t.Preparation = &diurnal.Preparation{}
		if err := configs.Load(flags.preparation, t.Preparation); err != nil {
			return t, err
		}
	}
	var named bool
	t.Profile, named = diurnal.NamedProfile(flags.profile)
	if named || flags.profile == "" {
		return t, nil
	}
	t.Profile, err = logfile.ReadProfile(flags.profile)
	if errors.Is(err, os.ErrNotExist) {
		err = fmt.Errorf("--profile: %q is neither tp-902, epa nor a file", flags.profile)
	}
	return t, err
}

// readProcedure loads --procedure. If the command talks to a daemon, a name is passed on for the daemon to look up.
func (flags *TestFlags) readProcedure(cmd *cobra.Command) (*diurnal.Edition, error) {
	switch name := flags.procedure; {
	case name == "":
		return nil, nil
	case !IsFile(name) && cmd.Flags().Lookup("server") != nil:
		return &diurnal.Edition{Name: name}, nil
	}
	data, _ := cmd.Flags().GetString("data") // empty for a command that has none
	return LoadProcedure(flags.procedure, data)
}

// GoOn warns of entries that look like mistakes. Only a person at a terminal is asked whether to go on.
func GoOn(cmd *cobra.Command, queries []daq.Problem) error {
	for _, q := range queries {
		Warn(cmd, q.Text)
	}
	if len(queries) == 0 || WantsJSON(cmd) || !IsTerminal(cmd.InOrStdin()) || !IsTerminal(cmd.OutOrStdout()) {
		return nil
	}
	cmd.PrintErr("Go on all the same? [y/N] ")
	answer, _ := bufio.NewReader(cmd.InOrStdin()).ReadString('\n') // a failed read counts as "no"
	if !strings.HasPrefix(strings.ToLower(strings.TrimSpace(answer)), "y") {
		return errors.New("nothing was done")
	}
	return nil
}

// KindNames lists the kinds of test.
func KindNames() (names []string) {
	for _, kind := range diurnal.Kinds() {
		names = append(names, string(kind))
	}
	return names
}

// IsFile reports whether a procedure argument is a file, rather than a procedure's name.
func IsFile(name string) bool {
	info, err := os.Stat(name)
	return (err == nil && !info.IsDir() && diurnal.EditionText(name) == nil) || strings.ContainsAny(name, `/\`) ||
		strings.HasSuffix(name, ".yaml") || strings.HasSuffix(name, ".yml")
}

// LoadProcedure loads a procedure from a file, or by name from the built-in ones and the data folder.
func LoadProcedure(name, data string) (*diurnal.Edition, error) {
	if IsFile(name) {
		return configs.LoadProcedure(name)
	}
	return configs.NamedProcedure(name, data)
}
