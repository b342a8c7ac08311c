package command

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

func newScene() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scene [ENTITY] [FILE]",
		Short: "Change what the sensors see: the picture, the light and the distance",
		Long: `Change the world in front of one source, or of all, from the next frame on. FILE is
whatever --scene takes. With nothing to change, show the world as it is. "reset"
returns it to how it started.` + entityHelp,
		Example: "  vsubdevd scene --brightness 0.25 --kelvin 3200\n  vsubdevd scene 'Sensor A' garden.jpg\n  vsubdevd scene --best-focus 600",
		Args:    cobra.MaximumNArgs(2),
	}
	flags := cmd.Flags()
	brightness := flags.Float64("brightness", 0, "multiply the light by `FACTOR`; 1 is the usual light")
	kelvin := flags.Float64("kelvin", 0, "give the light this colour `TEMPERATURE`; 5000 is the usual light")
	focus := flags.Int64("best-focus", 0, "move the scene to where the lens is sharp at this `POSITION`")
	asJSON := flags.Bool("json", false, "show the world as JSON")
	return withClient(cmd, func(c api.Client, args []string, out io.Writer) error {
		change, err := sceneArguments(args)
		if err != nil {
			return err
		}
		change.Brightness, change.Kelvin = given(cmd, "brightness", brightness), given(cmd, "kelvin", kelvin)
		change.BestFocus = given(cmd, "best-focus", focus)
		if err := change.Check(); err != nil {
			return fmt.Errorf("--%w", err)
		}
		switch scenes, err := c.Scene(change); {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(out, scenes)
		case change == daemon.SceneChange{Entity: change.Entity}:
			return printScenes(out, scenes)
		}
		return nil
	})
}

func given[T any](cmd *cobra.Command, flag string, value *T) *T {
	if cmd.Flags().Changed(flag) {
		return value
	}
	return nil
}

// sceneArguments takes a single argument for a FILE if there is one of that name, and it
// is not a device node.
func sceneArguments(args []string) (change daemon.SceneChange, err error) {
	switch {
	case slices.Contains(args, ""):
		return change, errors.New("an argument is empty; leave ENTITY out to mean every source")
	case len(args) == 0:
		return change, nil
	case len(args) == 2:
		change.Entity = args[0]
	default:
		if info, err := os.Stat(args[0]); err != nil || info.Mode()&fs.ModeDevice != 0 {
			change.Entity = args[0]
			return change, nil
		}
	}
	change.File, err = filepath.Abs(args[len(args)-1])
	return change, err
}

func printScenes(out io.Writer, scenes []daemon.Scene) error {
	var text strings.Builder
	for _, s := range scenes {
		fmt.Fprintf(&text, "%s: %s, brightness %v, %v K", s.Entity, cmp.Or(textfile.Printable(s.File), "the chart"), s.Brightness, s.Kelvin)
		if f := s.Focus; f != nil {
			fmt.Fprintf(&text, ", best focus %d of %d to %d", f.Best, f.Min, f.Max)
		}
		text.WriteByte('\n')
	}
	_, err := io.WriteString(out, text.String())
	return err
}
