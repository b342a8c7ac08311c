// Package cli is the vsubdevd command, for a program that adds models to it.
//
//	import (
//		"github.com/vsubdev/vsubdev/cli"
//
//		_ "example.com/board/mymodel"
//	)
//
//	func main() { cli.Main() }
package cli

import (
	"os"

	"github.com/vsubdev/vsubdev/internal/command"
	"github.com/vsubdev/vsubdev/internal/sandbox"
)

// Main runs the command line and exits. It must be the first thing that main
// does, since `vsubdevd run` starts the same program again to make its namespaces.
func Main() {
	sandbox.Main()
	os.Exit(command.Execute(os.Args[1:]))
}
