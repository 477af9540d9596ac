package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/storage"
)

// The Makefile sets these at link time.
var (
	version = "0.2.0"
	commit  string
)

func revision() string {
	stamped := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			stamped[s.Key] = s.Value
		}
	}
	own := fmt.Sprintf("%.12s", stamped["vcs.revision"])
	if stamped["vcs.modified"] == "true" {
		own += "-dirty"
	}
	return cmp.Or(commit, own, "unknown")
}

// software is the version that each run records.
func software() string { return fmt.Sprintf("%s (commit %s)", version, revision()) }

func versionCommand() *cobra.Command {
	return &cobra.Command{Use: "version", Short: "Print the version, the commit and the record format", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return cli.Say(cmd, struct {
				Version string `json:"version"`
				Commit  string `json:"commit"`
				Format  int    `json:"record_format"`
			}{version, revision(), storage.Format},
				"shed %s, record format %d, %s %s/%s", software(), storage.Format, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		}}
}

func manCommand() *cobra.Command {
	return &cobra.Command{Use: "man DIR", Short: "Write the man pages", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o755); err != nil {
				return err
			}
			return doc.GenManTree(cmd.Root(), &doc.GenManHeader{Section: "1", Source: "shed " + version, Manual: "shed"}, args[0])
		}}
}
