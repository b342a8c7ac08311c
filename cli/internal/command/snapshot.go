package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/signal"

	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/hardware/snapshot"
	"github.com/vsubdev/vsubdev/internal/profile"
)

func newSnapshot() *cobra.Command {
	var exercise bool
	cmd := &cobra.Command{
		Use:   "snapshot [--exercise] NODE",
		Short: "Print the profile of a real device",
		Long: `Read a real media node and its whole graph, or one sub-device node, and print a
profile that stands in for it. Only reads and TRY calls are made, so it is safe
while the camera streams. Serial numbers are left out. Whatever the profile cannot
hold is a comment in it, and a warning on standard error.

With --exercise, NODE is an idle sensor, and the result is a part for "use:". Each
mode is set, and the blanking, exposure, flips and crop are moved, to learn what
only writes show. Then all is put back.`,
		Example: `  vsubdevd snapshot /dev/media0 > board.yaml
  vsubdevd run -p board.yaml -- media-ctl -p
  vsubdevd snapshot --exercise /dev/v4l-subdev0 > my-sensor.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			g, err := hardware.Discover(args[0])
			if err != nil {
				return err
			}
			if exercise {
				return printPart(cmd, g)
			}
			s, err := snapshot.Take(g)
			if err != nil {
				return err
			}
			// A profile that needs mending is worth more than none.
			text := s.YAML()
			if err := printProfile(cmd, text, s.Warnings); err != nil {
				return err
			}
			if _, err := profile.Parse("the profile", text); err != nil {
				return fmt.Errorf("it needs mending before it can be served: %w", err)
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&exercise, "exercise", false, "write to an idle sensor, put all back, and print a part")
	return cmd
}

func printPart(cmd *cobra.Command, g *hardware.Graph) error {
	// A signal must not leave the sensor as the exercise has set it.
	interrupted, stop := signal.NotifyContext(context.Background(), unix.SIGINT, unix.SIGTERM, unix.SIGHUP)
	part, err := snapshot.Exercise(g)
	if err == nil && interrupted.Err() != nil {
		err = errors.New("interrupted; the sensor has been put back")
	}
	stop()
	if err != nil {
		return err
	}
	return printProfile(cmd, part.YAML(), part.Warnings)
}

func printProfile(cmd *cobra.Command, text string, warnings []string) error {
	for _, warning := range warnings {
		cmd.PrintErrln("vsubdevd: warning:", warning)
	}
	_, err := io.WriteString(cmd.OutOrStdout(), text)
	return err
}
