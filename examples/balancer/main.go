// Command balancer is vsubdevd with one more kind of entity, an ISP. docs/isp.md
// explains it.
package main

import "github.com/vsubdev/vsubdev/cli"

func main() { cli.Main() }
