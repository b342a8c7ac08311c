package rkisp1

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/devices/pixfmt"
	"github.com/vsubdev/vsubdev/uapi"
)

// update is what a parameter buffer says about one block.
type update struct {
	block blockType
	// config is nil if it stays as it is.
	config          []byte
	enable, disable bool
}

func invalid(format string, args ...any) error { return devices.Refuse(unix.EINVAL, format, args...) }

// decode visits the updates in a buffer of either format, up to the first fault that the
// driver would refuse it for.
func decode(b *devices.Buffer, visit func(update)) error {
	if b.Format.Pixel == uapi.V4L2_META_FMT_RK_ISP1_EXT_PARAMS {
		return decodeExtensible(b.Bytes, int(b.BytesUsed), visit)
	}
	if b.BytesUsed != fixedSize || len(b.Bytes) != fixedSize {
		return invalid("bytesused is %d, and struct rkisp1_params_cfg has %d", b.BytesUsed, fixedSize)
	}
	header := devices.View[fixedHeader](b.Bytes)
	for i, block := range blocks {
		switched, on := header.EnableUpdate&block.module != 0, header.Enables&block.module != 0
		u := update{block: blockType(i), enable: switched && on, disable: switched && !on}
		if header.ConfigUpdate&block.module != 0 {
			u.config = b.Bytes[block.offset:][:block.size]
		}
		if switched || u.config != nil {
			visit(u)
		}
	}
	return nil
}

func decodeExtensible(data []byte, used int, visit func(update)) error {
	switch header := devices.View[extensibleHeader](data); {
	case header == nil || used > extensibleSize || used != len(data):
		return invalid("bytesused is %d, outside %d to %d", used, headerSize, extensibleSize)
	case header.Version != 1:
		return invalid("the parameters have version %d, and only 1 is known", header.Version)
	case int(header.DataSize) != used-headerSize:
		return invalid("data_size is %d, and bytesused leaves %d", header.DataSize, used-headerSize)
	}
	for data = data[headerSize:]; len(data) > 0; {
		header := devices.View[blockHeader](data)
		if header == nil {
			return invalid("%d bytes follow the last block", len(data))
		} else if int(header.Type) >= len(blocks) {
			return invalid("there is no block of type %d", header.Type)
		}
		block := &blocks[header.Type]
		size := headerSize + (block.size+headerSize-1)/headerSize*headerSize
		u := update{block: header.Type, enable: header.Flags&flagEnable != 0, disable: header.Flags&flagDisable != 0}
		switch {
		case int(header.Size) != size:
			return invalid("block %s has the size %d in place of %d", block.name, header.Size, size)
		case size > len(data):
			return invalid("the parameters end within block %s", block.name)
		case u.enable && u.disable:
			return invalid("block %s is both enabled and disabled", block.name)
		case !u.disable:
			u.config = data[headerSize:][:block.size]
		}
		visit(u)
		data = data[size:]
	}
	return nil
}

func checkParameters(b *devices.Buffer, _ func(uint32) pixfmt.Layout) error {
	return decode(b, func(update) {})
}

func nameBlocks(b *devices.Buffer) (names []string) {
	// The trace has the refusal itself.
	_ = decode(b, func(u update) { names = append(names, blocks[u.block].name) })
	return names
}

// registers holds the blocks as the parameters so far have left them.
type registers struct {
	enabled [len(blocks)]bool
	// configs has the layout of the fixed format.
	configs []byte
	lacks   []blockType
}

// newRegisters starts as the driver starts a stream: every measurement is on, for a frame of 800x600.
func newRegisters(c chip) *registers {
	r := &registers{configs: make([]byte, fixedSize+blocks[blockCompandBLS].size), lacks: c.lacks}
	middle := window{200, 150, 400, 300}
	for _, b := range []blockType{blockAWBMeas, blockAECMeas, blockHSTMeas, blockAFCMeas} {
		r.enabled[b] = true
	}
	*config[awbMeasConfig](r, blockAWBMeas) = awbMeasConfig{
		Window: window{0, 0, 800, 600}, Mode: awbYCbCr, MaxY: 200, MinY: 30, MaxCSum: 20, MinC: 20, RefCr: 128, RefCb: 128,
	}
	config[aecConfig](r, blockAECMeas).Window = middle
	*config[afcConfig](r, blockAFCMeas) = afcConfig{Count: 1, Windows: [3]window{{300, 225, 200, 150}}, Threshold: 4, Shift: 14}
	histogram := config[hstConfig](r, blockHSTMeas)
	histogram.Mode, histogram.Predivider, histogram.Window = histogramRGB, 3, middle
	for i := range histogram.Weights {
		histogram.Weights[i] = 1
	}
	*devices.View[awbGainConfig](r.configs[blocks[blockAWBGain].offset:]) = awbGainConfig{gainOne, gainOne, gainOne, gainOne}
	return r
}

func (r *registers) apply(u update) {
	if block := &blocks[u.block]; block.offset != 0 && !slices.Contains(r.lacks, u.block) {
		copy(r.configs[block.offset:], u.config)
		r.enabled[u.block] = u.enable || r.enabled[u.block] && !u.disable
	}
}

// config returns the configuration of a block, or nil while it is off.
func config[T any](r *registers, b blockType) *T {
	if !r.enabled[b] {
		return nil
	}
	return devices.View[T](r.configs[blocks[b].offset:])
}
