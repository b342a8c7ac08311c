package bench

import (
	"fmt"
	"strings"
)

// LargeBoard returns a profile of many entities, each with a node: cameras of a
// sensor, a receiver, a scaler and a video node.
func LargeBoard(entities int) string {
	var list, links strings.Builder
	for i := range entities / 4 {
		fmt.Fprintf(&list, `- {name: Sensor %[1]d, use: imx219}
- {name: Receiver %[1]d, kind: csi2rx}
- {name: Scaler %[1]d, kind: processor, pads: [{flags: sink, compose: true}, source]}
- {name: Capture %[1]d, kind: capture}
`, i)
		fmt.Fprintf(&links, `- {from: Sensor %[1]d, to: Receiver %[1]d}
- {from: Receiver %[1]d, to: Scaler %[1]d}
- {from: Scaler %[1]d, to: Capture %[1]d}
`, i)
	}
	return "version: 1\nentities:\n" + list.String() + "links:\n" + links.String()
}
