package command

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

const standardInput = "-"

type importFlags struct {
	controls []string
	options  importer.Options

	cmd        *cobra.Command
	inputTaken bool
}

func newImport() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE|-...",
		Short: "Turn the output of media-ctl -p or v4l2-ctl --all into a profile",
		Long: `Rebuild a board from the output of media-ctl -p, and of v4l2-ctl with -L, --all or
--list-formats-ext, as it stands in a mail or a bug report, and print its profile.
Several files are read as one text. The output of v4l2-ctl alone makes a webcam.

Guesses are comments in the profile, and so is whatever keeps the board from
streaming or from libcamera. What could not be taken over is a warning on standard
error.`,
		Example: `  vsubdevd import report.txt > board.yaml
  v4l2-ctl --all --list-formats-ext | vsubdevd import - > webcam.yaml
  ssh board media-ctl -p | vsubdevd import - --controls 'imx708 10-001a=ctrls.txt'`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			f.cmd = cmd
			return f.run(files)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.controls, "controls", nil, "give an entity, by its name, id or node, what v4l2-ctl has printed of it: `ENTITY=FILE`; repeatable")
	flags.UintVar(&f.options.Dump, "dump", 0, "of several dumps take only the `N`th (default the first, and those of other devices)")
	flags.BoolVar(&f.options.All, "all", false, "take every dump for a media device of its own")
	flags.BoolVar(&f.options.AsDumped, "as-dumped", false, "leave out what is known of the driver: its models, its rules and its other devices")
	cmd.MarkFlagsMutuallyExclusive("dump", "all")
	return cmd
}

func (f *importFlags) run(files []string) error {
	texts, names := make([]string, len(files)), make([]string, len(files))
	for i, file := range files {
		text, err := f.read(file)
		if err != nil {
			return err
		}
		texts[i], names[i] = strings.TrimSuffix(text, "\n"), inputName(file)
	}
	name := strings.Join(names, " + ")
	report, err := importer.Read(strings.Join(texts, "\n")+"\n", f.options)
	if count, ok := errors.AsType[importer.TooFewDumps](err); ok {
		return fmt.Errorf("--dump %d: %s has only %d", f.options.Dump, name, int(count))
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, argument := range f.controls {
		if err := f.addControls(report, argument); err != nil {
			return fmt.Errorf("--controls: %w", err)
		}
	}
	board, warnings := report.Profile()
	for _, warning := range warnings {
		f.warn(name, warning)
	}
	if err := f.review(board, name); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	_, err = io.WriteString(f.cmd.OutOrStdout(), board.YAML())
	return err
}

// review loads the profile, and notes in it what is wrong with the board. That is no fault of
// the import, so it goes to standard error only for a person to see.
func (f *importFlags) review(board *draft.Board, name string) error {
	text := board.YAML()
	if len(text) > textfile.MaxSize {
		return fmt.Errorf("its profile would be larger than the limit of %d MiB", textfile.MaxSize>>20)
	}
	p, err := profile.Parse("its profile", text)
	if err != nil {
		return err
	}
	for _, finding := range daemon.Review(p) {
		if finding.Mend == nil {
			board.Notef("Note: %s.", finding.Problem)
		} else {
			board.Notef("Note: %s. `vsubdevd check` prints commands that mend it.", finding.Problem)
		}
		if _, err := unix.IoctlGetTermios(unix.Stderr, unix.TCGETS); err == nil {
			f.cmd.PrintErrf("vsubdevd: note: %s: %v\n", name, finding)
		}
	}
	return nil
}

// addControls reads ENTITY=FILE, either of which can hold a "=".
func (f *importFlags) addControls(report *importer.Report, argument string) error {
	err := fmt.Errorf("%q is not ENTITY=FILE", argument)
	for end := strings.LastIndexByte(argument, '='); end >= 0; end = strings.LastIndexByte(argument[:end], '=') {
		var target importer.Target
		if target, err = report.Find(argument[:end]); err != nil {
			continue
		}
		file := argument[end+1:]
		text, err := f.read(file)
		if err != nil {
			return err
		}
		l, err := listing.Parse(text)
		if err != nil {
			return fmt.Errorf("%s: %w", inputName(file), err)
		}
		report.Add(target, l)
		return nil
	}
	return err
}

func inputName(file string) string {
	if file == standardInput {
		return "standard input"
	}
	return file
}

var cameraNode = regexp.MustCompile(`^(?:media|video|v4l-subdev)\d+$`)

func (f *importFlags) open(file string) (io.ReadCloser, error) {
	if file == standardInput {
		if f.inputTaken {
			return nil, errors.New("standard input can be read only once")
		}
		f.inputTaken = true
		return io.NopCloser(f.cmd.InOrStdin()), nil
	}
	if info, err := os.Stat(file); err == nil && info.Mode()&os.ModeDevice != 0 && cameraNode.MatchString(info.Name()) {
		return nil, fmt.Errorf("%s: this is a device node, not text; `vsubdevd snapshot` makes the profile of a device", file)
	}
	return os.Open(file)
}

func (f *importFlags) warn(name, warning string) {
	f.cmd.PrintErrf("vsubdevd: warning: %s: %s\n", name, warning)
}

func (f *importFlags) read(file string) (string, error) {
	r, err := f.open(file)
	if err != nil {
		return "", err
	}
	defer func() { _ = r.Close() }()
	text, legacyLine, err := textfile.ReadLog(r)
	if err != nil {
		return "", fmt.Errorf("%s: %w", inputName(file), err)
	}
	if legacyLine > 0 {
		f.warn(inputName(file), fmt.Sprintf("line %d: here and below, bytes that are not UTF-8 are read as \"?\"", legacyLine))
	}
	return text, nil
}
