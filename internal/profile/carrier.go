package profile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
)

// A carrier is a board made for one part, so that a part can stand wherever a board can.
const carrierText = `version: 1
description: %q

# libcamera's simple pipeline knows this driver, and gives it the software ISP.
device:
  driver: j721e-csi2rx
  model: TI-CSI2RX
  bus_info: platform:30102000.ticsi2rx
  hw_revision: 1

entities:
%s  - {name: 30102000.ticsi2rx, kind: csi2rx%s}
  - {name: 30102000.ticsi2rx context 0, kind: capture}

links:
%s  - {from: 30102000.ticsi2rx, to: 30102000.ticsi2rx context 0, immutable: true}
`

// carrierSensor goes with a part that makes no frames itself.
const carrierSensor = "imx219"

// isPart tells a part's text from a board's.
func isPart(root *node) bool {
	return root.get("entities") == nil && (root.get("kind") != nil || root.get("use") != nil)
}

// carrier returns the profile of a board for a part, as a profile named file would use it.
func carrier(file, use string) (string, error) {
	// libcamera takes a sensor's model from the first word of its name.
	model := strings.TrimSuffix(filepath.Base(use), filepath.Ext(use))
	alone, err := Parse(file, fmt.Sprintf("version: 1\nentities: [{name: part, use: %q}]", use))
	if err != nil {
		return "", err
	}
	part := alone.Board.Entities[0]
	if !part.IsSubdev() {
		return "", fmt.Errorf("%s is a video node, which needs a board of its own", use)
	}

	var entities, links strings.Builder
	add := func(name, use, more string) { fmt.Fprintf(&entities, "  - {name: %q, use: %q%s}\n", name, use, more) }
	link := func(from, to string) { fmt.Fprintf(&links, "  - {from: %q, to: %q, immutable: true}\n", from, to) }
	const sensor, receiver = carrierSensor + " 1-0010", "30102000.ticsi2rx"
	switch name := model + " 1-0020"; {
	case !slices.ContainsFunc(part.Pads, func(p *board.Pad) bool { return !p.IsSink() }):
		add(sensor, carrierSensor, fmt.Sprintf(", ancillary: %q", name))
		add(name, use, "")
		link(sensor, receiver)
	case part.Pads[0].IsSink() && !part.IsCamera():
		add(sensor, carrierSensor, "")
		add(name, use, "")
		link(sensor, name)
		link(name, receiver)
	default:
		add(model+" 1-0010", use, "")
		link(model+" 1-0010", receiver)
	}
	return fmt.Sprintf(carrierText, "The part "+model+", on a board that libcamera accepts", &entities, moreCodes(part), &links), nil
}

// moreCodes lets the receiver take what a part sends on a parallel bus.
func moreCodes(part *board.Entity) string {
	var more []string
	serial := devices.SerialCodes()
	for at := range part.Active().Streams() {
		for _, code := range part.Codes(part.Active(), at) {
			if !slices.Contains(serial, code) && !slices.Contains(more, code.String()) {
				more = append(more, code.String())
			}
		}
	}
	if more == nil {
		return ""
	}
	return ", more_codes: [" + strings.Join(more, ", ") + "]"
}
