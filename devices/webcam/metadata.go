package webcam

import (
	"encoding/binary"
	"time"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

func init() { devices.Register("webcam-metadata", buildMetadata) }

const (
	metadataSize = 10240
	// clockRate is that of the camera's own clock, in ticks a microsecond.
	clockRate = 48
)

// The bits of a UVC payload header.
const (
	frameID          = 1 << 0
	endOfFrame       = 1 << 1
	presentationTime = 1 << 2
	sourceClock      = 1 << 3
	endOfHeader      = 1 << 7
)

func buildMetadata(devices.Entity, *struct{}) (*devices.Model, error) {
	return &devices.Model{Function: uapi.MEDIA_ENT_F_IO_V4L, Video: &devices.Video{
		Type:     uapi.V4L2_BUF_TYPE_META_CAPTURE,
		Offers:   []devices.Offer{devices.MetadataOffer(uapi.V4L2_META_FMT_UVC, metadataSize)},
		Formats:  &devices.VideoRules{},
		Describe: appendHeader, MinBuffers: 1,
	}}, nil
}

// appendHeader gives the header of a frame's last payload, as a struct uvc_meta_buf.
func appendHeader(data []byte, sequence uint32, start, end time.Duration) []byte {
	const headerLength = 12
	ticks := func(t time.Duration) uint32 { return uint32(t.Microseconds() * clockRate) }
	// The bus counts its frames of a millisecond in 11 bits.
	busFrame := uint16(end.Milliseconds() % 2048)

	order := binary.LittleEndian
	data = order.AppendUint16(order.AppendUint64(data, uint64(end)), busFrame)
	data = append(data, headerLength, endOfHeader|sourceClock|presentationTime|endOfFrame|byte(sequence)&frameID)
	return order.AppendUint16(order.AppendUint32(order.AppendUint32(data, ticks(start)), ticks(end)), busFrame)
}
