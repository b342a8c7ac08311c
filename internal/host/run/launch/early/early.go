// Package early starts the stage of `vsubdevd run` before most other packages have
// started, so that the two processes load side by side. It is for a main package
// that changes neither its environment, its directory nor its files before the run.
package early

import (
	"os"

	"github.com/vsubdev/vsubdev/internal/host/run/launch"
)

func init() {
	if _, isStage := launch.Launched(); !isStage && len(os.Args) > 1 && os.Args[1] == "run" {
		launch.Ahead()
	}
}
