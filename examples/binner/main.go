// Command binner is vsubdevd with one more kind of entity. docs/models.md
// explains it.
package main

import "github.com/vsubdev/vsubdev/cli"

func main() { cli.Main() }
