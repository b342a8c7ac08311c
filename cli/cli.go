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

	"github.com/vsubdev/vsubdev/cli/internal/command"
	"github.com/vsubdev/vsubdev/internal/host/run"
	"github.com/vsubdev/vsubdev/internal/host/serve"
)

// Main runs the command line and exits. It must be the first thing that main
// does, since `run` and `serve` start the same program a second time.
func Main() {
	run.Main()
	serve.Main()
	os.Exit(command.Execute(os.Args[1:]))
}
