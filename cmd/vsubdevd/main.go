// Command vsubdevd makes V4L2 camera hardware that isn't there.
package main

import "github.com/vsubdev/vsubdev/cli"

func main() { cli.Main() }
