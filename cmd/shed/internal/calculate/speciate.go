package calculate

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/diurnal"
	"sheddaq/diurnal/saved"
	"sheddaq/diurnal/speciate"
)

type speciation struct {
	archive              *archive.Archive
	profile, code, ozone string
	as                   *saved.As
	thcG, totalG         *float64
}

// SpeciateCommand is `shed speciate`.
func SpeciateCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "speciate [RUN]", Short: "Split a mass, or a stored run's, into species by CARB's profiles",
		Args:    cobra.MaximumNArgs(1),
		Example: "  shed speciate --profile OG2317 --total-g 121.03\n  shed speciate shed1-20261221-001 --data runs --reactivity mir.csv"}
	s := &speciation{archive: cli.AddArchive(cmd)}
	out, f := cli.AddOutput(cmd, "text", "json", "csv", "html", "pdf"), cmd.Flags()
	f.StringVar(&s.profile, "profile", "OG2317", "a profile `FILE`, or one of "+strings.Join(speciate.Names(), ", "))
	f.StringVar(&s.code, "code", "", "take the profile of this inventory `CODE`")
	f.Var(cli.OptionalAmount(&s.thcG), "thc-g", "total hydrocarbon, as an FID measures it")
	f.Var(cli.OptionalAmount(&s.totalG), "total-g", "total organic gas, or total particulate matter")
	f.StringVar(&s.ozone, "reactivity", "", "a `FILE` of species and their grams of ozone per gram")
	s.as = cli.AddTextFlags(cmd, cmd.PersistentFlags())
	cmd.MarkFlagsMutuallyExclusive("profile", "code")
	cmd.MarkFlagsMutuallyExclusive("thc-g", "total-g")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		split, err := s.split(cmd, args)
		if err == nil && s.ozone != "" {
			err = split.AddOzoneAs(s.ozone, *s.as)
		}
		if err != nil {
			return err
		}
		return out.Document(cmd, split)
	}
	cmd.AddCommand(s.listCommand(), s.buildCommand(), s.compareCommand())
	return cmd
}

func (s *speciation) split(cmd *cobra.Command, runs []string) (split speciate.Split, err error) {
	hasRun, hasMass := len(runs) == 1, s.thcG != nil || s.totalG != nil
	if hasRun == hasMass {
		return split, cli.Usagef("give one of --thc-g, --total-g and a RUN")
	}
	profile, err := speciate.LoadAs(s.profile, *s.as)
	if s.code != "" {
		profile, err = speciate.ForCode(s.code)
	}
	switch {
	case err != nil:
		return split, err
	case s.totalG != nil:
		return profile.Apply(*s.totalG), nil
	case profile.TOGPerTHC == 0:
		return split, cli.Usagef("%s has no ratio of total organic gas to hydrocarbon, so it takes only --total-g", profile.Name)
	case s.thcG != nil:
		return profile.Apply(*s.thcG * profile.TOGPerTHC), nil
	}
	result, err := s.archive.Result(cmd.Context(), runs[0])
	if err != nil {
		return split, err
	}
	if !result.Test.TestsEquipment() || result.MassG == nil || *result.MassG < 0 {
		return split, fmt.Errorf("%s has no mass of fuel vapor to split", runs[0])
	}
	split = profile.Apply(float64(*result.MassG) * profile.TOGPerTHC)
	split.Notes = append(split.Notes,
		fmt.Sprintf("An estimate from the %.4f g that the FID measured in %s, without the ethanol factor.",
			float64(*result.MassG), result.Run))
	if result.Simulated {
		split.Notes = append(split.Notes, fmt.Sprintf("That run is %s, and SIMULATED.", result.Validity))
	} else if result.Validity != diurnal.Valid {
		split.Notes = append(split.Notes, fmt.Sprintf("That run is %s.", result.Validity))
	}
	return split, nil
}

func (s *speciation) listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "profiles [PROFILE|CODE]",
		Short: "List the built-in profiles, or print one, by its name or an inventory code", Args: cobra.MaximumNArgs(1)}
	out := cli.AddOutput(cmd, "text", "json", "csv", "html", "pdf")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			profile, err := speciate.LoadAs(args[0], *s.as)
			if strings.Trim(args[0], "0123456789- ") == "" {
				profile, err = speciate.ForCode(args[0])
			}
			if err != nil {
				return err
			}
			return out.Document(cmd, profile)
		}
		return cli.Show(cmd, map[string][]string{"profiles": speciate.Names()}, func(w io.Writer) {
			for _, name := range speciate.Names() {
				profile, _ := speciate.BuiltIn(name)
				fmt.Fprintf(w, "%s\t%s\n", name, profile.Description)
			}
			fmt.Fprintln(w, "All are the California Air Resources Board's.")
		})
	}
	return cmd
}

func (s *speciation) buildCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "build FILE", Short: "Build a profile from a lab's own measurements, by CARB's method",
		Args: cli.Arguments(1)}
	var m speciate.Method
	out := cli.AddOutput(cmd, "text", "json", "csv", "html", "pdf")
	cmd.Flags().BoolVar(&m.Particulate, "pm", false, "the measurements are of particulate matter")
	cmd.Flags().Var(cli.Amount(&m.NCOM), "ncom",
		"with --pm: non-carbon organic matter as a share of organic carbon; CARB used 0.25 and 0.4")
	cmd.Flags().Var(cli.Choice(&m.Bags, "start", "running"), "bags",
		"for a table with a column for each bag: bag 1 minus bag 3, or bag 2")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		profile, err := speciate.BuildAs(args[0], m, *s.as)
		if err != nil {
			return err
		}
		return out.Document(cmd, profile)
	}
	return cmd
}

func (s *speciation) compareCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "compare PROFILE PROFILE", Short: "Compare two profiles, built in or from files", Args: cli.Arguments(2)}
	out := cli.AddOutput(cmd, "text", "json", "csv", "html", "pdf")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		var both [2]speciate.Profile
		for i, name := range args {
			if both[i], err = speciate.LoadAs(name, *s.as); err != nil {
				return err
			}
		}
		return out.Document(cmd, speciate.Compare(both[0], both[1]))
	}
	return cmd
}
