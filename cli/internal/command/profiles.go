package command

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/profile"
)

func newProfiles() *cobra.Command {
	var schema bool
	cmd := &cobra.Command{
		Use:   "profiles [NAME]",
		Short: "List the bundled profiles, or print one",
		Long: `List the bundled boards and parts, or print one to start a profile from.
A part is a chip that an entity of any board takes with "use: NAME". With
-p NAME it comes on a board of its own.`,
		Example: `  vsubdevd profiles
  vsubdevd profiles imx219 > my-board.yaml
  vsubdevd profiles parts/imx219`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: profile.Bundled(),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case schema && len(args) > 0:
				return errors.New("--schema takes no NAME: one schema describes every profile")
			case schema:
				return printSchema(cmd.OutOrStdout())
			case len(args) == 0:
				return listProfiles(cmd.OutOrStdout())
			}
			text, err := profile.Source(args[0])
			if err == nil {
				_, err = io.WriteString(cmd.OutOrStdout(), text)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&schema, "schema", false, "print the JSON Schema of profiles, for an editor")
	return cmd
}

func printSchema(out io.Writer) error {
	text, err := profile.Schema()
	if err == nil {
		_, err = out.Write(append(text, '\n'))
	}
	return err
}

func listProfiles(out io.Writer) error {
	var list strings.Builder
	for _, name := range profile.Bundled() {
		description, err := profile.Describe(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(&list, "%s\t%s\n", name, description)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, list.String()); err != nil {
		return err
	}
	return table.Flush()
}
