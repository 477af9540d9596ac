package commission

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/daq/web"
)

// UserCommand is `shed user`.
func UserCommand() *cobra.Command {
	var file string
	var role web.Role
	list := func(cmd *cobra.Command, _ []string) error {
		users, err := web.ListUsers(file)
		if err != nil {
			return err
		}
		return cli.Show(cmd, map[string]map[string]web.Role{"users": users}, func(w io.Writer) {
			for _, name := range slices.Sorted(maps.Keys(users)) {
				fmt.Fprintf(w, "%s\t%s\n", name, users[name])
			}
		})
	}
	cmd := &cobra.Command{Use: "user --users FILE", Short: "List, add or remove those who may sign in from other computers",
		Args: cobra.NoArgs, RunE: list}
	cmd.PersistentFlags().StringVar(&file, "users", "", "the `FILE` that `shed serve --users` reads")
	cobra.CheckErr(cmd.MarkPersistentFlagRequired("users"))
	add := &cobra.Command{Use: "add NAME", Short: "Add a user or change one; the password is asked for, or read from standard input",
		Args: cli.Arguments(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			password, err := readPassword(cmd)
			if err != nil {
				return err
			}
			return web.SetUser(file, args[0], role, password)
		}, PostRunE: list}
	add.Flags().Var(cli.Choice(&role, web.Operator, web.Viewer, web.Reviewer), "role",
		"a viewer can change nothing; a reviewer can also approve results. By default a user keeps theirs, and a new one is an operator")
	cmd.AddCommand(add, &cobra.Command{Use: "remove NAME", Short: "Remove a user", Args: cli.Arguments(1),
		RunE: func(_ *cobra.Command, args []string) error { return web.RemoveUser(file, args[0]) }, PostRunE: list})
	return cmd
}

func readPassword(cmd *cobra.Command) (string, error) {
	if !cli.IsTerminal(cmd.InOrStdin()) {
		line, err := bufio.NewReader(io.LimitReader(cmd.InOrStdin(), 1024)).ReadString('\n')
		if errors.Is(err, io.EOF) {
			err = nil
		}
		return strings.TrimRight(line, "\r\n"), err
	}
	var typed [2]string
	for i, question := range []string{"Password: ", "Again: "} {
		cmd.PrintErr(question)
		secret, err := term.ReadPassword(int(os.Stdin.Fd()))
		cmd.PrintErrln()
		if err != nil {
			return "", err
		}
		typed[i] = string(secret)
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ")
	}
	return typed[0], nil
}
