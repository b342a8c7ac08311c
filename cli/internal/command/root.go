// Package command holds the flags and the output of vsubdevd, a file to a command.
package command

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the Makefile.
var version string

// Version is that of the build, or else of the module.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// exit ends the program with a status of its own, after printing err if there
// is one.
type exit struct {
	status int
	err    error
}

func (e exit) Error() string { return fmt.Sprint("exit status ", e.status) }

// Root returns the tree of commands.
func Root() *cobra.Command {
	root := &cobra.Command{
		Use:   "vsubdevd",
		Short: "Camera hardware that isn't there",
		Long: `vsubdevd makes /dev/v4l-subdev*, /dev/media* and /dev/video* nodes, and answers
their ioctls as a kernel driver would. A YAML profile describes the board.`,
		Example: `  vsubdevd capture -o out.png -p ov5640
                                    a picture from a sensor that isn't there
  vsubdevd run -- media-ctl -p      show the default board, without root
  vsubdevd run -p mux               a shell that sees the board "mux"
  sudo vsubdevd serve -p vimc       nodes for the whole system
  vsubdevd profiles                 list the bundled boards`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	// cobra's own flag would need a template, and with that the linker keeps every method.
	wantsVersion := root.Flags().BoolP("version", "v", false, "version for vsubdevd")
	root.RunE = func(cmd *cobra.Command, _ []string) error {
		if !*wantsVersion {
			return cmd.Help()
		}
		_, err := fmt.Fprintln(cmd.OutOrStdout(), "vsubdevd", Version())
		return err
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	root.AddCommand(
		newRun(),
		newExec(),
		newServe(),
		newCapture(),
		newProfiles(),
		newCheck(),
		newImport(),
		newSnapshot(),
		newDoctor(),
		newStatus(),
		newGraph(),
		newView(),
		newTrace(),
		newFault(),
		newUnplug(),
		newPlug(),
		newSignal(),
		newScene(),
		newSet(),
		newReset(),
	)
	return root
}

// Execute runs a command line and returns the exit status.
func Execute(args []string) int {
	root := Root()
	root.SetArgs(args)
	cmd, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	result := exit{status: 1, err: err}
	if cmd.Name() == "run" || cmd.Name() == "exec" {
		result.status = runFailed
	}
	errors.As(err, &result)
	if result.err != nil {
		cmd.PrintErrln("vsubdevd:", result.err)
	}
	return result.status
}
