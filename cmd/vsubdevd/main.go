// Command vsubdevd makes V4L2 camera hardware that isn't there.
package main

import (
	"github.com/vsubdev/vsubdev/cli"
	_ "github.com/vsubdev/vsubdev/internal/host/run/launch/early" // for a quicker `run`
)

func main() { cli.Main() }
