// Package outoftree has the numbers that Raspberry Pi's kernels and libcamera
// agree on, and that no release of Linux has.
package outoftree

import "github.com/vsubdev/vsubdev/uapi"

const (
	// SensorData is the bus code of a sensor's pad for embedded data, whose width counts bytes.
	SensorData uapi.BusCode = 0x7002
	// SensorDataSize is the usual width of such a pad.
	SensorDataSize = 16384

	// InternalPad marks a sink pad that stands for a source of data inside a sensor.
	InternalPad uapi.PadFlags = 1 << 3
	// CCSEmbedded is the bus code of such a pad for registers in MIPI CCS's format.
	CCSEmbedded uapi.BusCode = 0x9001
)
