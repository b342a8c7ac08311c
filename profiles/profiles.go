// Package profiles holds the bundled boards, and the parts that any board can use.
package profiles

import "embed"

// Files has a board as NAME.yaml, a part as parts/NAME.yaml, and what the importer knows
// of a driver as drivers/NAME.yaml.
//
//go:embed *.yaml parts/*.yaml drivers/*.yaml
var Files embed.FS
