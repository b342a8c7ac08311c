// Package profiles holds the bundled boards, and the parts that any board can use.
package profiles

import "embed"

// Files has a board as NAME.yaml and a part as parts/NAME.yaml.
//
//go:embed *.yaml parts/*.yaml
var Files embed.FS
