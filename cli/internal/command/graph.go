package command

import (
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/inspect/status"
)

func newGraph() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "graph",
		Short: "Draw the pipeline, with mismatches in red",
		Long: `Draw every board of a running daemon, or with -p a board as it starts, with the
formats on its links. SVG needs Graphviz's dot on PATH.`,
		Example: "  vsubdevd graph -p mux --format svg > mux.svg",
		Args:    cobra.NoArgs,
	}
	format := cmd.Flags().String("format", "dot", "`dot|svg`")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if !strings.EqualFold(*format, "svg") && !strings.EqualFold(*format, "dot") {
			return fmt.Errorf("--format: %q is neither dot nor svg", *format)
		}
		return nil
	}
	return withStatus(cmd, func(s status.Status, out io.Writer) error {
		if strings.EqualFold(*format, "dot") {
			_, err := io.WriteString(out, s.DOT())
			return err
		}
		dot := exec.Command("dot", "-Tsvg")
		dot.Stdin, dot.Stdout, dot.Stderr = strings.NewReader(s.DOT()), out, cmd.ErrOrStderr()
		if err := dot.Run(); errors.Is(err, exec.ErrNotFound) {
			return errors.New("SVG needs dot, of the package graphviz; --format dot does not")
		} else if err != nil {
			return fmt.Errorf("dot: %w", err)
		}
		return nil
	})
}
