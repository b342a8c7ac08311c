package command

import (
	"fmt"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/hardware/forward"
	"github.com/vsubdev/vsubdev/internal/hardware/mirror"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
)

const defaultProfile = "imx219"

// boardFlags is what run and serve have in common.
type boardFlags struct {
	// sources is in the order of the command line, which is that of the nodes.
	sources  []source
	options  daemon.Options
	scenes   []string
	sensor   string
	logLevel string
	instruments
}

// source is one BOARD of the command line.
type source func() (*daemon.Board, error)

func (f *boardFlags) fromProfile(name string) source {
	return func() (*daemon.Board, error) { return daemon.LoadWithSensor(name, f.sensor) }
}

func (f *boardFlags) registerSensor(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.sensor, "sensor", "", "replace the sensors of the profiles with a bundled part or a part's file, by `NAME|FILE`")
	_ = cmd.RegisterFlagCompletionFunc("sensor", cobra.FixedCompletions(profile.Parts(), cobra.ShellCompDirectiveDefault)) // the flag exists
}

func forwarding(node string) source {
	return func() (*daemon.Board, error) {
		real, err := forward.Open(node)
		if err != nil {
			return nil, fmt.Errorf("--forward: %w", err)
		}
		return &daemon.Board{Board: real.Board, Name: node, Hardware: real}, nil
	}
}

func mirroring(node string) source {
	return func() (*daemon.Board, error) {
		m, err := mirror.Open(node)
		if err != nil {
			return nil, fmt.Errorf("--mirror: %w", err)
		}
		return &daemon.Board{Board: m.Board, Name: node, Hardware: m}, nil
	}
}

// appending returns the parser of a flag that adds a board.
func (f *boardFlags) appending(from func(string) source) func(string) error {
	return func(value string) error {
		f.sources = append(f.sources, from(value))
		return nil
	}
}

func (f *boardFlags) register(cmd *cobra.Command, logLevel logrus.Level) {
	flags := cmd.Flags()
	flags.FuncP("profile", "p", "serve a bundled board or part, or a YAML file, by `NAME|FILE`; repeatable (default "+defaultProfile+")", f.appending(f.fromProfile))
	_ = cmd.RegisterFlagCompletionFunc("profile", cobra.FixedCompletions(profile.Names(), cobra.ShellCompDirectiveDefault)) // the flag exists
	f.registerSensor(cmd)
	flags.Func("forward", "pass every call on to a real media or sub-device `NODE`; repeatable", f.appending(forwarding))
	flags.Func("mirror", "serve a copy that follows a real media or sub-device `NODE` and never changes it; repeatable", f.appending(mirroring))
	flags.BoolVar(&f.options.ReadOnly, "read-only", false, "make every sub-device node read-only, and shield forwarded hardware from every write")
	flags.StringArrayVar(&f.scenes, "scene", nil, "show a picture, a video, a folder of pictures or a Y4M pipe, `[ENTITY=]FILE`, in place of the chart, on every sensor or on one; repeatable")
	flags.BoolVar(&f.options.Unpaced, "unpaced", false, "make frames as fast as they are taken, the same bytes every time")
	f.instruments.register(flags)
	flags.StringVar(&f.logLevel, "log-level", logLevel.String(), "log from this `LEVEL` up: debug, info, warning or error")
}

// load sets up the log and builds the boards.
func (f *boardFlags) load() ([]*daemon.Board, error) {
	level, err := logrus.ParseLevel(f.logLevel)
	if err != nil {
		return nil, fmt.Errorf("--log-level: %q is none of debug, info, warning and error", f.logLevel)
	}
	logrus.SetLevel(level)
	logrus.SetFormatter(new(logFormatter))

	if len(f.sources) == 0 {
		f.sources = append(f.sources, f.fromProfile(defaultProfile))
	}
	boards := make([]*daemon.Board, len(f.sources))
	for i, load := range f.sources {
		if boards[i], err = load(); err != nil {
			return nil, err
		}
	}
	var entities []*board.Entity
	for _, b := range daemon.WithCompanions(boards) {
		entities = append(entities, b.Entities...)
	}
	return boards, frames.SetScenes(entities, f.scenes)
}
