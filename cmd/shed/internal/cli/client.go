package cli

import (
	"cmp"
	"net/url"
	"os"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/client"
)

func NewClient(server string) *client.Client {
	return &client.Client{Server: server, User: os.Getenv("SHED_USER"), Password: os.Getenv("SHED_PASSWORD")}
}

func AddClient(cmd *cobra.Command) *client.Client {
	c := NewClient(cmp.Or(os.Getenv("SHED_SERVER"), "http://"+client.DefaultAddress))
	cmd.Flags().StringVar(&c.Server, "server", c.Server, "the daemon's `URL`; also SHED_SERVER")
	return c
}

// AddCellClient is for a command that acts on one cell.
func AddCellClient(cmd *cobra.Command) *client.Client {
	c := AddClient(cmd)
	cmd.Flags().StringVar(&c.Cell, "cell", "", "the cell's `NAME`, if the daemon has several")
	AddBy(cmd, c)
	return c
}

func AddBy(cmd *cobra.Command, c *client.Client) {
	cmd.Flags().StringVar(&c.By, "by", "", "the `NAME` to journal this under; by default your login name")
}

func AddArchive(cmd *cobra.Command) *archive.Archive {
	a := &archive.Archive{Client: AddClient(cmd)}
	cmd.Flags().StringVar(&a.Dir.Path, "data", "", "read the runs in this `DIR`, and not through a daemon")
	cmd.MarkFlagsMutuallyExclusive("data", "server")
	return a
}

func AddSearch(cmd *cobra.Command) url.Values {
	query := url.Values{}
	for _, f := range [][3]string{{"cell", "NAME", "only this cell's runs"}, {"equipment", "TEXT", "only equipment whose name has this in it"},
		{"test", "TEST", "only this kind of test"}, {"verdict", "pass|fail|none", "only this verdict"},
		{"from", "DATE", "only runs started on or after this day, in the lab's zone"}, {"to", "DATE", "only runs started on or before this day"},
		{"family", "NAME", "only this evaporative family"}} {
		cmd.Flags().Var(&FlagValue{Kind: f[1], Parse: func(text string) error {
			query.Set(f[0], text)
			return nil
		}}, f[0], f[2])
	}
	return query
}
