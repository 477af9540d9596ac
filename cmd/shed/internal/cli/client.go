package cli

import (
	"cmp"
	"net/url"
	"os"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/client"
)

// NewClient returns a client with the credentials in SHED_USER and SHED_PASSWORD.
func NewClient(server string) *client.Client {
	return &client.Client{Server: server, User: os.Getenv("SHED_USER"), Password: os.Getenv("SHED_PASSWORD")}
}

// AddClient adds --server, and returns the client that it configures.
func AddClient(cmd *cobra.Command) *client.Client {
	c := NewClient(cmp.Or(os.Getenv("SHED_SERVER"), "http://"+client.DefaultAddress))
	cmd.Flags().StringVar(&c.Server, "server", c.Server, "the daemon's `URL`; also SHED_SERVER")
	return c
}

// AddCellClient adds --server, --cell and --by, for a command that acts on one cell.
func AddCellClient(cmd *cobra.Command) *client.Client {
	c := AddClient(cmd)
	cmd.Flags().StringVar(&c.Cell, "cell", "", "the cell's `NAME`, if the daemon has several")
	AddBy(cmd, c)
	return c
}

// AddBy adds --by, the name under which the daemon journals an action.
func AddBy(cmd *cobra.Command, c *client.Client) {
	cmd.Flags().StringVar(&c.By, "by", "", "the `NAME` to journal this under; by default your login name")
}

// AddArchive adds --data and --server, the two ways to reach stored runs.
func AddArchive(cmd *cobra.Command) *archive.Archive {
	a := &archive.Archive{Client: AddClient(cmd)}
	cmd.Flags().StringVar(&a.Dir.Path, "data", "", "use the runs in this `DIR`; a change goes through the daemon that holds it, if one does")
	cmd.MarkFlagsMutuallyExclusive("data", "server")
	return a
}

// AddSearch adds the flags that filter stored runs. Parsing them fills the query that it returns.
func AddSearch(cmd *cobra.Command) url.Values {
	query := url.Values{}
	filter := func(name, kind, usage string) {
		cmd.Flags().Var(&FlagValue{Kind: kind, Parse: func(text string) error {
			query.Set(name, text)
			return nil
		}}, name, usage)
	}
	filter("cell", "NAME", "only this cell's runs")
	filter("equipment", "TEXT", "only equipment whose name has this in it")
	filter("test", "TEST", "only this kind of test")
	filter("verdict", "pass|fail|none", "only this verdict")
	filter("from", "DATE", "only runs started on or after this day, in the lab's zone")
	filter("to", "DATE", "only runs started on or before this day")
	filter("family", "NAME", "only this evaporative family")
	return query
}
