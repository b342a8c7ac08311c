package command

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/hardware/still"
	"github.com/vsubdev/vsubdev/internal/host/run"
	"github.com/vsubdev/vsubdev/internal/v4l2/frames"
)

// shot is one picture to be taken.
type shot struct {
	video, output string
	skip          uint
	timeout       time.Duration
}

func newCapture() *cobra.Command {
	var s shot
	var boards boardFlags
	cmd := &cobra.Command{
		Use:   "capture [flags] [VIDEO] -o FILE",
		Short: "Save a picture from a video node, as PNG or JPEG",
		Long: `Save one frame as a picture; a raw frame is developed. With -p, or any other flag
for boards, capture brings a board of its own. Without, it uses the running one.

Where the pipeline cannot start, capture sets links, routes and formats, leaves
them so, and prints the media-ctl and v4l2-ctl lines that do the same.

VIDEO is a video node, or its entity's name or id. The default is the first that
a source can feed.`,
		Example: `  vsubdevd capture -p ov5640 -o out.png
  vsubdevd capture -p rpi5 rp1-cfe-fe-image0 -o out.jpg
  vsubdevd run -p mux -- vsubdevd capture video1 -o out.png`,
		Args: cobra.MaximumNArgs(1),
	}
	boards.register(cmd, logrus.WarnLevel)
	var ofBoards []*pflag.Flag
	cmd.Flags().VisitAll(func(f *pflag.Flag) { ofBoards = append(ofBoards, f) })
	flags := cmd.Flags()
	flags.Lookup("socket").Usage = "the running daemon's control socket, by `PATH` (default as for status)"
	flags.StringVarP(&s.output, "output", "o", "", "the `FILE` to write, ending in .png, .jpg or .jpeg; - is a PNG on standard output")
	flags.UintVar(&s.skip, "skip", 0, "let `N` frames pass first")
	flags.DurationVar(&s.timeout, "timeout", 30*time.Second, "give up if no frame comes for this `TIME`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			if s.video = args[0]; s.video == "" {
				return errors.New("VIDEO is empty; leave it out to mean the first node")
			}
		}
		if _, err := s.encoder(); err != nil {
			return err
		}
		for _, f := range ofBoards {
			if f.Changed && f.Name != "socket" && f.Name != "log-level" {
				return s.onOwnBoard(&boards)
			}
		}
		client := api.Client{Socket: boards.socketPath}
		// A run's nodes are seen only inside it. Any other daemon refuses to be joined.
		if isElsewhere(client) {
			if conn, env, err := client.Exec(); err == nil {
				return s.joining(conn, env)
			}
		}
		return s.take(client, cmd.OutOrStdout(), cmd.ErrOrStderr())
	}
	return cmd
}

// isElsewhere tells whether the daemon is neither the run around us nor the usual serve.
func isElsewhere(c api.Client) bool {
	if around := os.Getenv(api.Variable); c.Socket != "" || around != "" {
		return c.Socket != "" && c.Socket != around
	}
	return reach(api.Client{Socket: api.DefaultPath}) != nil
}

func reach(c api.Client) error {
	conn, err := c.Connect()
	if err != nil {
		return err
	}
	return conn.Close()
}

// again returns this command, to be run where the nodes are.
func (s shot) again() ([]string, error) {
	self, err := os.Executable()
	argv := []string{self, "capture", "--output=" + s.output, fmt.Sprint("--skip=", s.skip), fmt.Sprint("--timeout=", s.timeout), "--"}
	if s.video != "" {
		argv = append(argv, s.video)
	}
	return argv, err
}

func (s shot) joining(conn *os.File, env []string) error {
	defer func() { _ = conn.Close() }()
	argv, err := s.again()
	if err != nil {
		return err
	}
	status, err := run.Join(conn, argv, env)
	return exit{status: status, err: err}
}

func (s shot) onOwnBoard(boards *boardFlags) error {
	argv, err := s.again()
	if err != nil {
		return err
	}
	boards.options.Unpaced = true
	if len(boards.sources) == 0 {
		boards.sources = []source{boards.fromProfile(defaultProfile)}
	}
	for i, load := range boards.sources {
		boards.sources[i] = posed(load)
	}
	return runCommand(boards, run.Options{}, argv)
}

func posed(load source) source {
	return func() (*daemon.Board, error) {
		b, err := load()
		if err != nil {
			return nil, err
		}
		for _, e := range b.Entities {
			if e.IsSource() && b.Hardware == nil {
				frames.Pose(e)
			}
		}
		return b, nil
	}
}

func (s shot) encoder() (func(io.Writer, image.Image) error, error) {
	switch extension := strings.ToLower(filepath.Ext(s.output)); {
	case s.output == "":
		return nil, errors.New("name the picture to write, as in -o out.png")
	case extension == ".png", s.output == "-":
		return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode, nil
	case extension == ".jpg", extension == ".jpeg":
		return func(w io.Writer, img image.Image) error { return jpeg.Encode(w, img, &jpeg.Options{Quality: 92}) }, nil
	}
	return nil, fmt.Errorf("-o: %q ends in none of .png, .jpg and .jpeg", s.output)
}

func (s shot) take(c api.Client, stdout, stderr io.Writer) error {
	commands := stdout
	if s.output == "-" {
		commands = stderr
	}
	advice, err := s.prepare(c, commands)
	if err != nil {
		return err
	}
	frame, err := still.Take(advice.Node, s.skip, s.timeout)
	if err != nil {
		return err
	}
	img, err := frame.Picture(advice.Calibration, devices.MaxVideoSide)
	if err != nil {
		return fmt.Errorf("%s: %w", advice.Node, err)
	}
	var file bytes.Buffer
	encode, _ := s.encoder()
	if err := encode(&file, img); err != nil {
		return err
	}
	if s.output == "-" {
		_, err = file.WriteTo(stdout)
		return err
	}
	if err := os.WriteFile(s.output, file.Bytes(), 0o666); err != nil {
		return err
	}
	_, err = fmt.Fprintf(stderr, "saved %q: %v/%dx%d from %s %q\n", s.output, frame.Pixel, frame.Width, frame.Height, advice.Node, advice.Entity)
	return err
}

// prepare makes the node ready to stream, and prints how.
func (s shot) prepare(c api.Client, commands io.Writer) (daemon.Advice, error) {
	if err := reach(c); err != nil {
		return daemon.Advice{}, fmt.Errorf("%w; or bring a board, as with -p %s", err, defaultProfile)
	}
	advice, err := c.Advice(s.video)
	if err != nil {
		return advice, err
	}
	// The same path may lead to another camera here.
	var here unix.Stat_t
	if unix.Stat(advice.Node, &here) != nil || (chardev.Number{Major: unix.Major(here.Rdev), Minor: unix.Minor(here.Rdev)}).String() != advice.Device {
		return advice, fmt.Errorf("the daemon's %s cannot be seen from here; use `vsubdevd exec -- vsubdevd capture`", advice.Node)
	}
	if len(advice.Steps) == 0 {
		return advice, nil
	}
	for _, step := range advice.Steps {
		if _, err := fmt.Fprintln(commands, step.Command); err != nil {
			return advice, err
		}
		if err := still.Apply(step); err != nil {
			return advice, err
		}
	}
	// The node may have another source now.
	return c.Advice(advice.Node)
}
