// Command manpage prints vsubdevd(1), from the help of the commands themselves.
package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vsubdev/vsubdev/cli/internal/command"
)

func main() {
	root := command.Root()
	fmt.Printf(".TH VSUBDEVD 1 \"\" \"vsubdevd %s\"\n.nh\n.ad l\n.SH NAME\nvsubdevd \\- %s\n", text(command.Version()), text(root.Short))
	fmt.Print(".SH SYNOPSIS\n.B vsubdevd\n.IR COMMAND \" [\" FLAGS \"] [\" ARGUMENTS ]\n.SH DESCRIPTION\n")
	describe(root)
	fmt.Println(".SH COMMANDS")
	list(root)
	fmt.Print(".SH SEE ALSO\n.BR media\\-ctl (1),\n.BR v4l2\\-ctl (1),\nand the manual in share/doc/vsubdevd.\n")
}

func list(parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		if cmd.Runnable() {
			fmt.Printf(".SS %s\n", text(cmd.UseLine()))
			describe(cmd)
		}
		list(cmd)
	}
}

func describe(cmd *cobra.Command) {
	if cmd.Long == "" {
		fmt.Println(text(cmd.Short + "."))
	} else {
		fmt.Println(strings.ReplaceAll(text(cmd.Long), "\n\n", "\n.PP\n"))
	}
	for _, flags := range []*pflag.FlagSet{cmd.NonInheritedFlags(), cmd.InheritedFlags()} {
		flags.VisitAll(func(f *pflag.Flag) {
			names := "--" + f.Name
			if f.Shorthand != "" {
				names = "-" + f.Shorthand + ", " + names
			}
			value, usage := pflag.UnquoteUsage(f)
			fmt.Printf(".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", text(names), text(value), text(usage))
		})
	}
	if cmd.Example != "" {
		fmt.Printf(".PP\n.EX\n%s\n.EE\n", text(cmd.Example))
	}
}

var (
	escapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`)
	request = regexp.MustCompile(`(?m)^\.`)
)

// text keeps roff from reading anything into s.
func text(s string) string { return request.ReplaceAllLiteralString(escapes.Replace(s), `\&.`) }
