package commission

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/configs"
	"sheddaq/instruments"
)

// PortsCommand is `shed ports`.
func PortsCommand() *cobra.Command {
	return &cobra.Command{Use: "ports", Short: "List the serial ports, with the paths that survive a reboot", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ports, err := instruments.SerialPorts()
			if err != nil {
				return err
			}
			return cli.Show(cmd, map[string][]instruments.SerialPort{"ports": ports}, func(w io.Writer) {
				for _, p := range ports {
					fmt.Fprintf(w, "%s\t%s\n", p.Path, strings.Join(p.Stable, "\n\t"))
				}
				if len(ports) == 0 {
					fmt.Fprintln(w, "This computer has no serial port. Is the adapter plugged in? (`shed sim` prints its own ports.)")
				}
			})
		}}
}

type listedProfile struct {
	Name           string               `json:"name"`
	Description    string               `json:"description"`
	Protocol       instruments.Protocol `json:"protocol"`
	CheckedAgainst string               `json:"checked_against"`
}

// DevicesCommand is `shed devices`.
func DevicesCommand() *cobra.Command {
	return &cobra.Command{Use: "devices [PROFILE]", Short: "List the device profiles and what each was checked against, or print one",
		Args: cobra.MaximumNArgs(1), ValidArgs: configs.Profiles(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				_, text, err := configs.ProfileText(args[0], ".")
				if err != nil {
					return err
				}
				return cli.Say(cmd, map[string]string{"yaml": string(text)}, "%s", strings.TrimSpace(string(text)))
			}
			var all []listedProfile
			for _, name := range configs.Profiles() {
				p, err := configs.LoadProfile(name, "")
				if err != nil {
					return err
				}
				all = append(all, listedProfile{name, p.Description, p.Protocol, p.CheckedAgainst})
			}
			return cli.Show(cmd, map[string][]listedProfile{"devices": all}, func(w io.Writer) {
				for _, p := range all {
					fmt.Fprintf(w, "%s\t%s\n\t  checked against %s\n", p.Name, p.Description, p.CheckedAgainst)
				}
				fmt.Fprintln(w, "\nNone was tried on hardware. `shed devices PROFILE` prints one, as a model for your own.")
			})
		}}
}
