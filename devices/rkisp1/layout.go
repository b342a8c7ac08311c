package rkisp1

import "image"

// The layouts of linux/rkisp1-config.h, as far as they are read or written here.

// blockType is enum rkisp1_ext_params_block_type.
type blockType uint16

const (
	blockBLS blockType = iota
	blockDPCC
	blockSDG
	blockAWBGain
	blockFLT
	blockBDM
	blockCTK
	blockGOC
	blockDPF
	blockDPFStrength
	blockCPROC
	blockIE
	blockLSC
	blockAWBMeas
	blockHSTMeas
	blockAECMeas
	blockAFCMeas
	blockCompandBLS
	blockCompandExpand
	blockCompandCompress
)

// blocks has the size of each block's configuration, and in the fixed format its offset and
// its bit in the module masks. That format has no companding; its black level is kept after the rest.
var blocks = [...]struct {
	name         string
	size, offset int
	module       uint32
}{
	blockBLS:             {"bls", 28, 272, 1 << 1},
	blockDPCC:            {"dpcc", 92, 180, 1 << 0},
	blockSDG:             {"sdg", 112, 300, 1 << 2},
	blockAWBGain:         {"awb_gain", 8, 2792, 1 << 5},
	blockFLT:             {"flt", 48, 2800, 1 << 6},
	blockBDM:             {"bdm", 1, 2848, 1 << 7},
	blockCTK:             {"ctk", 24, 2850, 1 << 8},
	blockGOC:             {"goc", 72, 2876, 1 << 9},
	blockDPF:             {"dpf", 72, 2948, 1 << 16},
	blockDPFStrength:     {"dpf_strength", 3, 3020, 1 << 17},
	blockCPROC:           {"cproc", 7, 3023, 1 << 10},
	blockIE:              {"ie", 16, 3030, 1 << 13},
	blockLSC:             {"lsc", 2380, 412, 1 << 4},
	blockAWBMeas:         {"awb_meas", 20, 12, 1 << 12},
	blockHSTMeas:         {"hst_meas", 96, 32, 1 << 3},
	blockAECMeas:         {"aec_meas", 16, 128, 1 << 14},
	blockAFCMeas:         {"afc_meas", 36, 144, 1 << 11},
	blockCompandBLS:      {name: "compand_bls", size: 16, offset: fixedSize},
	blockCompandExpand:   {name: "compand_expand", size: 576},
	blockCompandCompress: {name: "compand_compress", size: 576},
}

// The sizes of struct rkisp1_params_cfg and rkisp1_ext_params_cfg.
const fixedSize, extensibleSize = 3048, 4400

// fixedHeader starts a buffer of V4L2_META_FMT_RK_ISP1_PARAMS.
type fixedHeader struct{ EnableUpdate, Enables, ConfigUpdate uint32 }

// extensibleHeader starts one of V4L2_META_FMT_RK_ISP1_EXT_PARAMS. Blocks follow it, each
// with a header, and padded to a multiple of headerSize.
type extensibleHeader struct{ Version, DataSize uint32 }

type blockHeader struct {
	Type  blockType
	Flags uint16
	Size  uint32
}

const (
	headerSize = 8

	flagDisable = 1 << 0
	flagEnable  = 1 << 1
)

type window struct{ Left, Top, Width, Height uint16 }

func (w window) rectangle() image.Rectangle {
	return image.Rect(0, 0, int(w.Width), int(w.Height)).Add(image.Pt(int(w.Left), int(w.Top)))
}

type blsConfig struct {
	Auto, EnabledWindows uint8
	Windows              [2]window
	Samples              uint8
	R, Gr, Gb, B         int16
}

// compandBLSConfig counts in 20 bits.
type compandBLSConfig struct{ R, Gr, Gb, B uint32 }

type awbGainConfig struct{ R, Gr, B, Gb uint16 }

type ctkConfig struct {
	Coefficients [3][3]uint16
	Offsets      [3]uint16
}

type gocConfig struct {
	Mode   uint32
	Levels [34]uint16
}

const gocEquidistant = 1

type cprocConfig struct {
	ChromaOutRange, LumaInRange, LumaOutRange uint8
	Contrast                                  uint8
	Brightness                                int8
	Saturation                                uint8
	Hue                                       int8
}

type awbMeasConfig struct {
	Window                            window
	Mode                              uint32
	MaxY, MinY, MaxCSum, MinC, Frames uint8
	RefCr, RefCb, CompareMaxY         uint8
}

const awbRGB, awbYCbCr = 1, 2

type hstConfig struct {
	Mode       uint32
	Predivider uint8
	Window     window
	Weights    [81]uint8
}

// The modes of the histogram.
const (
	histogramRGB = iota + 1
	histogramR
	histogramG
	histogramB
	histogramY
)

type aecConfig struct {
	Mode, AutoStop uint32
	Window         window
}

const aecMeanOfRGB = 1

type afcConfig struct {
	Count            uint8
	Windows          [3]window
	Threshold, Shift uint32
}

// statistics is struct rkisp1_stat_buffer. Its arrays have room for any chip.
type statistics struct {
	Measured, FrameID uint32

	WhitePixels uint32
	// WhiteMean is Y, Cb and Cr, or green, blue and red.
	WhiteMean [3]uint8
	_         uint8
	Exposure  [81]uint8
	_         [4]uint16
	Focus     [3]struct{ Sharpness, Luminance uint32 }
	Histogram [32]uint32
}

// The bits of statistics.Measured.
const (
	measuredAWB = 1 << iota
	measuredExposure
	measuredFocus
	measuredHistogram
)
