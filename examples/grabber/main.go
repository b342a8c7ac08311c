// Command grabber is vsubdevd with one more kind of video node. docs/models.md
// explains it.
package main

import "github.com/vsubdev/vsubdev/cli"

func main() { cli.Main() }
