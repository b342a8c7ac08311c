package command

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/importer"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

const standardInput = "-"

type importFlags struct {
	controls []string
	dump     uint

	cmd        *cobra.Command
	inputTaken bool
}

func newImport() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE|-",
		Short: "Turn the output of media-ctl -p into a profile",
		Long: `Rebuild a board from the output of media-ctl -p, as it stands in a mail or a bug
report, and print its profile. Guesses are comments in the profile. Whatever
could not be taken over is a warning on standard error.`,
		Example: `  vsubdevd import report.txt > board.yaml
  ssh board media-ctl -p | vsubdevd import - --controls 'imx708 10-001a=ctrls.txt'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.cmd = cmd
			return f.run(args[0])
		},
	}
	cmd.Flags().StringArrayVar(&f.controls, "controls", nil, "give an entity, by its name, id or node, the controls of a v4l2-ctl -l or -L listing: `ENTITY=FILE`; repeatable")
	cmd.Flags().UintVar(&f.dump, "dump", 0, "of several dumps in the file take the `N`th (default the first)")
	return cmd
}

func (f *importFlags) run(file string) error {
	dumps, err := parseFile(f, file, dump.Parse)
	if err != nil {
		return err
	}
	if f.dump > uint(len(dumps)) {
		return fmt.Errorf("--dump %d: %s has only %d", f.dump, inputName(file), len(dumps))
	}
	im := importer.New(dumps[max(f.dump, 1)-1])
	for i, other := range dumps[1:] {
		if f.dump == 0 {
			im.Warnf(other.Line, "another dump starts here, with %q; --dump %d imports it", other.Entities[0].Name, i+2)
		}
	}
	for _, argument := range f.controls {
		if err := f.addControls(im, argument); err != nil {
			return fmt.Errorf("--controls: %w", err)
		}
	}
	text := im.Profile().YAML()
	for _, warning := range im.Warnings {
		f.warn(file, warning)
	}
	if len(text) > textfile.MaxSize {
		return fmt.Errorf("%s: its profile would be larger than the limit of %d MiB", inputName(file), textfile.MaxSize>>20)
	}
	if _, err := profile.Parse("its profile", text); err != nil {
		return fmt.Errorf("%s: %w", inputName(file), err)
	}
	_, err = io.WriteString(f.cmd.OutOrStdout(), text)
	return err
}

// addControls reads ENTITY=FILE, either of which can hold a "=".
func (f *importFlags) addControls(im *importer.Importer, argument string) error {
	err := fmt.Errorf("%q is not ENTITY=FILE", argument)
	for end := strings.LastIndexByte(argument, '='); end >= 0; end = strings.LastIndexByte(argument[:end], '=') {
		var e *dump.Entity
		if e, err = im.Find(argument[:end]); err == nil {
			l, err := parseFile(f, argument[end+1:], listing.Parse)
			if err == nil {
				im.AddControls(e, l)
			}
			return err
		}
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

func (f *importFlags) warn(file, warning string) {
	f.cmd.PrintErrf("vsubdevd: warning: %s: %s\n", inputName(file), warning)
}

func parseFile[T any](f *importFlags, file string, parse func(string) (T, error)) (result T, err error) {
	r, err := f.open(file)
	if err != nil {
		return result, err
	}
	defer func() { _ = r.Close() }()
	text, legacyLine, err := textfile.ReadLog(r)
	if err == nil {
		result, err = parse(text)
	}
	if err != nil {
		return result, fmt.Errorf("%s: %w", inputName(file), err)
	}
	if legacyLine > 0 {
		f.warn(file, fmt.Sprintf("line %d: here and below, bytes that are not UTF-8 are read as \"?\"", legacyLine))
	}
	return result, nil
}
