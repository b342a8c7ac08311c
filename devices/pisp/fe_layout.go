package pisp

// These are the parts of the kernel's pisp_fe_config.h and pisp_fe_statistics.h
// that the model reads or writes. The blanks are the rest.

// feConfig is struct pisp_fe_config.
type feConfig struct {
	_         [36]byte // addresses
	enables   blocks
	order     bayerOrder
	_         [3]byte
	streaming uint8
	_         [3]byte
	input     imageFormat
	_         [8 + 4 + 132]byte // AXI, decompress, decompand
	// adjust acts on the whole frame, and correct after it on the statistics.
	adjust    blackLevel
	_         [4]byte // dpc
	statsCrop window
	_         [4]byte
	correct   blackLevel
	luma      lumaConfig
	_         [40]byte // lsc
	exposure  exposureConfig
	colour    colourConfig
	focus     focusConfig
	floating  [floatingZones]window
	_         [8]byte // AXI
	branches  [2]branch
	// The driver writes most blocks only if they are marked here.
	dirty, dirtyExtra blocks
}

// The blocks of enum pisp_fe_enable.
const (
	feInput     blocks = 1 << 0
	feAdjust    blocks = 1 << 3
	feStatsCrop blocks = 1 << 5
	feDecimate  blocks = 1 << 6
	feCorrect   blocks = 1 << 7
	feFocus     blocks = 1 << 8
	feColour    blocks = 1 << 9
	feLuma      blocks = 1 << 10
	feExposure  blocks = 1 << 12
	// Each branch has four, of which these are the first's.
	feCrop      blocks = 1 << 16
	feDownscale blocks = 1 << 17
	feCompress  blocks = 1 << 18
	feOutput    blocks = 1 << 19

	// feFloating is in dirtyExtra.
	feFloating blocks = 1 << 1
)

var feBlockNames = []string{
	"input", "decompress", "decompand", "bla", "dpc", "stats_crop", "decimate", "blc", "cdaf_stats", "awb_stats", "rgby", "lsc", "agc_stats",
	16: "crop0", "downscale0", "compress0", "output0", "crop1", "downscale1", "compress1", "output1",
}

// branchEnables returns the blocks of a branch in the places of the first's.
func (c *feConfig) branchEnables(branch int) blocks {
	return c.enables >> (4 * branch) & (feCrop | feDownscale | feCompress | feOutput)
}

// lumaConfig is struct pisp_fe_rgby_config.
type lumaConfig struct {
	r, g, b uint16
	_       uint16
}

// The zones along each side of a grid, and the numbers of the others.
const (
	exposureSide  = 16
	colourSide    = 32
	focusSide     = 8
	exposureRows  = 512
	floatingZones = 4
)

// exposureConfig is struct pisp_fe_agc_stats_config. In this and the next two, a
// window is the first zone of a grid.
type exposureConfig struct {
	zone window
	// weights has four bits for each zone, the low ones first.
	weights                 [exposureSide * exposureSide / 2]uint8
	row                     window
	rowShift, floatingShift uint8
	_                       uint16
}

// colourConfig is struct pisp_fe_awb_stats_config.
type colourConfig struct {
	zone    window
	shift   uint8
	_       [3]byte
	r, g, b struct{ low, high uint16 }
}

// focusConfig is struct pisp_fe_cdaf_stats_config.
type focusConfig struct {
	_          [4]byte // noise
	zone       window
	gapX, gapY uint16
	_          uint32 // mode
}

// branch is struct pisp_fe_output_branch_config.
type branch struct {
	crop                      window
	_                         [8]byte // the downscaler's ratios
	scaledWidth, scaledHeight uint16
	compress                  compression
	output                    imageFormat
	_                         [8]byte
}

// statistics is struct pisp_statistics.
type statistics struct {
	colour         [colourSide * colourSide]colourSums
	floatingColour [floatingZones]colourSums
	rows           [exposureRows]uint32
	histogram      [1024]uint32
	floatingLuma   [floatingZones]lumaSum
	focus          [focusSide * focusSide]uint64
	floatingFocus  [floatingZones]uint64
}

type colourSums struct{ r, g, b, cells uint32 }

type lumaSum struct {
	sum   uint64
	cells uint32
	_     uint32
}
