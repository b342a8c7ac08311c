package command

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/vsubdev/vsubdev/internal/daemon/api"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
)

func newFault() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fault",
		Short: "Make calls or frames fail",
		// Without these, a mistyped command would print the help and succeed.
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newFaultAdd(), newFaultList(), newFaultClear())
	return cmd
}

func newFaultAdd() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add ENTITY",
		Short: "Add a fault",
		Long: `Make calls on an entity fail or take time, or spoil the frames that pass through
it. With neither --ioctl nor --control, every ioctl is hit. A failed call changes
nothing. Give a media node as ENTITY for the MEDIA_IOC calls.` + entityHelp,
		Example: `  vsubdevd fault add 'dw9714 1-000c' --control focus_absolute --errno EREMOTEIO
  vsubdevd fault add 'imx219 1-0010' --ioctl VIDIOC_STREAMON --delay 1s --errno EIO
  vsubdevd fault add /dev/video0 --frames drop --after 30 --times 2
  vsubdevd fault add 'ipu3-imgu 0 3a stat' --frames late --delay 100ms`,
		Args: cobra.ExactArgs(1),
	}
	var spec fault.Spec
	flags := cmd.Flags()
	flags.StringVar(&spec.Ioctl, "ioctl", "", "only the ioctl of this `NAME`; VIDIOC_STREAMON on a sub-device is its stream start")
	flags.StringVar(&spec.Control, "control", "", "only calls that set the control of this `NAME`, or that name it in --ioctl")
	flags.StringVar(&spec.Errno, "errno", "", "fail with the errno of this `NAME`, such as EIO")
	flags.StringVar(&spec.Delay, "delay", "", "first wait for a `TIME` such as 250ms, or make frames so late")
	flags.StringVar(&spec.Frames, "frames", "", "spoil frames: `drop|corrupt|stall|late`")
	flags.Uint64Var(&spec.After, "after", 0, "first let `N` calls or frames pass")
	flags.Uint64Var(&spec.Times, "times", 0, "hit only `N` (default all, and for a stall 1)")
	return withClient(cmd, func(c api.Client, args []string, _ io.Writer) error {
		spec.Entity = args[0]
		_, err := c.AddFault(spec)
		return err
	})
}

func newFaultList() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the faults, and how often each has hit", Args: cobra.NoArgs}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	return withClient(cmd, func(c api.Client, _ []string, out io.Writer) error {
		faults, err := c.Faults()
		if err == nil && *asJSON {
			return printJSON(out, faults)
		}
		for i := 0; err == nil && i < len(faults); i++ {
			_, err = fmt.Fprintln(out, faults[i])
		}
		return err
	})
}

func newFaultClear() *cobra.Command {
	cmd := &cobra.Command{Use: "clear [ID]", Short: "Remove every fault, or one", Args: cobra.MaximumNArgs(1)}
	return withClient(cmd, func(c api.Client, args []string, _ io.Writer) error {
		if len(args) == 0 {
			return c.ClearFaults()
		}
		id, err := strconv.ParseUint(args[0], 10, 64)
		if err != nil {
			return fmt.Errorf("%q is not the number of a fault; see `vsubdevd fault list`", args[0])
		}
		return c.RemoveFault(id)
	})
}
