// Package pisp models the camera hardware of the Raspberry Pi 5. It registers
// these kinds:
//
//	rp1-csi2      the CSI-2 receiver
//	pisp-fe       the front end: an inline engine that measures and compresses raw frames
//	rp1-cfe-node  a video node of those two
//	pisp-be       the back end: a memory-to-memory engine that develops them
//	pisp-be-node  one of its video nodes
//
// Both engines are told the size and format of each picture by their
// configuration buffers. A node's format only says how much memory there is.
package pisp

import "github.com/vsubdev/vsubdev/devices"

func init() {
	devices.Register("rp1-csi2", buildReceiver)
	devices.Register("pisp-fe", buildFrontEnd)
	devices.Register("rp1-cfe-node", buildCFENode)
	devices.Register("pisp-be", buildBackEnd)
	devices.Register("pisp-be-node", buildBackEndNode)
}
