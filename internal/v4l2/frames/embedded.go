package frames

import "github.com/vsubdev/vsubdev/uapi"

// The tags of MIPI CCS's simplified two-byte format for embedded data.
const (
	tagFormat      = 0x0a
	tagAddressHigh = 0xaa
	tagAddressLow  = 0xa5
	tagData        = 0x5a
	tagDummy       = 0x55
	tagEnd         = 0x07
)

// embeddedData appends the registers that a frame was made with, at CCS's addresses.
func (s *source) embeddedData(data []byte, sequence uint32) []byte {
	r, width, height := s.inEffect(sequence), int64(s.pixels.Width), int64(s.pixels.Height)
	data = append(data, tagFormat, tagAddressHigh, 0x00, tagAddressLow, 0x05, tagData, byte(sequence))
	for _, register := range [...]struct {
		address uint16
		value   int64
	}{
		{0x0202, r.exposure}, {0x0204, r.analogueGain}, {0x020e, r.digitalGain},
		{0x0340, height + r.vblank}, {0x0342, width + r.hblank}, {0x034c, width}, {0x034e, height},
	} {
		data = append(data, tagAddressHigh, byte(register.address>>8), tagAddressLow, byte(register.address),
			tagData, byte(register.value>>8), tagData, byte(register.value))
	}
	if s.Temperature != nil {
		data = append(data, tagAddressHigh, 0x01, tagAddressLow, 0x3a, tagData, byte(*s.Temperature))
	}
	data = append(data, tagEnd, tagEnd)
	if _, known := s.format().Code.Info(); !known {
		return packAsPixels(data, s.pixels.Code)
	}
	return data
}

// packAsPixels returns data as it lies on the bus, for a vendor's code that counts
// bytes: among them are the dummies that stand for the low bits of pixels.
func packAsPixels(data []byte, pixels uapi.BusCode) []byte {
	info, _ := pixels.Info()
	start, spare := len(data), 0
	for _, b := range data[:start] {
		data = append(data, b)
		// The low bits of a group of pixels follow once they fill whole bytes.
		if spare += max(0, info.Bits-8); spare%8 == 0 {
			for ; spare > 0; spare -= 8 {
				data = append(data, tagDummy)
			}
		}
	}
	return data[:copy(data, data[start:])]
}
