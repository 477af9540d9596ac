package calculate

import (
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/diurnal"
	"sheddaq/diurnal/logfile"
	"sheddaq/diurnal/report"
)

// CalcCommand is `shed calc`.
func CalcCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "calc FILE... --volume-ft3 V", Short: "Evaluate a log from any logger: CSV, TSV or xlsx",
		Args: cobra.MinimumNArgs(1),
		Long: "Evaluates a log with the code of a live run, and prints how it read each column. It also reads shed's own exports.\n" +
			"Several files are one test. A folder gives a table for `shed study`, with a line for each file or folder in it.\n" +
			"A text file may have 256 MiB, and a workbook 32 MiB.",
		Example: "  shed calc log.csv --volume-ft3 1590 --equipment-ft3 2 --fuel e10 --limit-g 1\n" +
			"  shed calc log.xlsx --volume-ft3 1590 --column hc=FID2 --unit hc=ppmC --out report.pdf"}
	o := logfile.Options{Columns: map[string]string{}, Units: map[string]string{}, Scales: map[string]string{}}
	flags := cli.AddTestFlags(cmd, diurnal.Test{})
	table := cli.AddTableFlags(cmd)
	out := cli.AddOutput(cmd, "text", "json", "pdf", "html", "xlsx", "csv")
	into := func(m map[string]string) func(name, value string) error {
		return func(name, value string) error {
			m[name] = value
			return nil
		}
	}
	f := cmd.Flags()
	f.Var(cli.Choice(&flags.Test.Kind, diurnal.Diurnal, diurnal.DiurnalOnly, diurnal.HotSoak, diurnal.Background, diurnal.Retention),
		"test", "what the log is of; by default a diurnal")
	f.Var(cli.Amount(&o.VolumeFt3), "volume-ft3", "the enclosure's volume; for a variable one, as latched at the start")
	f.Var(cli.Choice(&o.Enclosure, diurnal.Variable, diurnal.Fixed), "enclosure", "the kind of enclosure (default variable)")
	f.Var(cli.Amount(&o.BaroInHg), "baro-inhg", "the pressure, if the log has none")
	f.Var(cli.OptionalAmount(&o.InletPPMC), "inlet-ppmc", "fixed volume: hydrocarbon in the inlet stream, if the log has none")
	f.Var(cli.Amount(&o.InjectedG), "injected-g", "retention: the propane injected")
	f.DurationVar(&o.CycleStart, "cycle-start", 0, "retention: when the 24 hours begin, from the first row")
	f.Var(cli.Pairs("ROLE=NAME", into(o.Columns)), "column", "a column that is not found by its name")
	f.Var(cli.Pairs("ROLE=UNIT", into(o.Units)), "unit", "a column's unit, where its header does not say")
	f.Var(cli.Pairs("ROLE=SCALE", into(o.Scales)), "scale", "the scale of a column in V, mV or mA, such as hc=0,10,V,0,100,ppmC")
	f.StringVar(&o.From, "from", "", "the `TIME` at which the test begins: 16:40, 2026-03-18 16:40, or 15m from the first row")
	f.StringVar(&o.To, "to", "", "the `TIME` at which it ends")
	layout := f.String("layout", "", "a layout `FILE`, or with --data the name of one that was saved on the page")
	data := f.String("data", "", "the data `DIR` that has the layouts")
	f.Var(cli.Choice(&o.Dates, "day-first", "month-first", "year-first"), "dates", "the order of a date, where it cannot be told")
	f.Var(&cli.FlagValue{Kind: "ZONE", Parse: func(name string) (err error) {
		o.Zone, err = time.LoadLocation(name)
		return err
	}}, "zone", "the log's time zone, such as America/Los_Angeles")
	species := f.Bool("species", false, "add an estimate of the main species to the report")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if o.Test, err = flags.Read(cmd); err != nil {
			return err
		}
		o.Decimal, o.Sheet, o.Encoding = table.Decimal, table.Sheet, table.Encoding
		if o, err = withLayout(o, *layout, *data); err != nil {
			return err
		}
		if info, err := os.Stat(args[0]); err == nil && info.IsDir() && len(args) == 1 {
			return calcFolder(cmd, out, args[0], o)
		}
		log, err := logfile.ReadAll(args, o)
		if err != nil {
			return err
		}
		for _, q := range log.Record.Settings.Test.Queries(log.Record.Settings.Enclosure, time.Now()) {
			cli.Warn(cmd, q.Problem)
		}
		return out.Write(cmd, func(w io.Writer, format string) error { return writeLog(w, format, log, *species) })
	}
	return cmd
}

func writeLog(w io.Writer, format string, log *logfile.Log, species bool) error {
	if format == "json" {
		result := diurnal.Evaluate(log.Record)
		result.Notes = append(result.Notes, log.Notes...)
		return cli.WriteJSON(w, struct {
			diurnal.Result
			Columns []logfile.Column `json:"columns,omitempty"`
		}{result, log.Columns})
	}
	return report.Write(w, format, log.Record, report.Options{Species: species, Notes: log.AllNotes()})
}

func withLayout(o logfile.Options, file, data string) (_ logfile.Options, err error) {
	if file == "" {
		return o, nil
	}
	if data != "" {
		if file, err = logfile.LayoutFile(data, file); err != nil {
			return o, err
		}
	}
	layout, err := logfile.ReadLayout(file)
	if err != nil {
		return o, err
	}
	return layout.Under(o)
}

func calcFolder(cmd *cobra.Command, out *cli.Output, dir string, o logfile.Options) error {
	folder, err := logfile.ReadFolder(dir, o)
	if err != nil {
		return err
	}
	for _, t := range folder.Tests {
		if t.State != string(diurnal.Finished) {
			cli.Warn(cmd, t.File+" is "+t.State+", so a study leaves it out. "+t.Remarks)
		}
	}
	return out.Write(cmd, func(w io.Writer, format string) error {
		switch {
		case format == "json":
			return cli.WriteJSON(w, folder)
		case format == "text" && out.Format == "":
			format = "csv"
		}
		return folder.Write(w, format)
	})
}
