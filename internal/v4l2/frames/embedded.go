package frames

// The tags of MIPI CCS's simplified two-byte format for embedded data.
const (
	tagFormat      = 0x0a
	tagAddressHigh = 0xaa
	tagAddressLow  = 0xa5
	tagData        = 0x5a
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
	return append(data, tagEnd, tagEnd)
}
