package command

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/inspect/trace"
)

func newTrace() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace [FILE|-]",
		Short: "Show each call on the nodes, live or from a stored trace",
		Long: `Print a line for each call on a running daemon's nodes, until the daemon ends. The
first line says that the trace is on. With FILE, print a trace that --trace or
--json has stored.`,
		Example: `  vsubdevd trace
  vsubdevd trace --json | jq 'select(.errno)'
  vsubdevd run --trace calls.jsonl -- cam -l; vsubdevd trace calls.jsonl`,
		Args: cobra.MaximumNArgs(1),
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON Lines")
	return withClient(cmd, func(c api.Client, args []string, out io.Writer) (err error) {
		from := io.NopCloser(cmd.InOrStdin())
		if len(args) == 0 {
			from, err = c.Trace()
		} else if args[0] != "-" {
			from, err = os.Open(args[0])
		}
		if err != nil {
			return err
		}
		defer func() { _ = from.Close() }()
		if err = printTrace(out, from, *asJSON); err != nil && len(args) > 0 {
			return fmt.Errorf("%s: %w", args[0], err)
		} else if errors.Is(err, io.ErrUnexpectedEOF) {
			return errors.New("the trace has broken off: the daemon was killed, or ended before this reader had caught up")
		}
		return err
	})
}

func printTrace(out io.Writer, from io.Reader, asJSON bool) error {
	encoder := trace.NewEncoder(out)
	for line, err := range trace.Read(from) {
		if err == nil && asJSON {
			err = encoder.Encode(line)
		} else if err == nil {
			_, err = fmt.Fprintln(out, line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
