package ipu3

// These are the parts of the kernel's intel-ipu3.h that the model reads or writes.
// The blanks are the rest, each as the distance between two offsets.

// parameters is struct ipu3_uapi_params.
type parameters struct {
	use       [3]uint32
	gains     channels
	_         [172 - 20]byte
	matrix    [3][4]int16
	_         [204 - 196]byte
	gamma     gamma
	_         [812 - 748]byte
	shading   struct{ columns uint8 }
	_         [36768 - 813]byte
	awbFilter grid
	_         [37344 - 36780]byte
	focus     grid
	_         [37376 - 37356]byte
	awb       awbConfig
	_         [39292 - 37396]byte
	black     channels
	_         [39328 - 39300]byte
}

type channels struct{ gr, r, b, gb uint16 }

type gamma struct {
	control uint32
	_       [28]byte
	table   [256]uint16
}

const gammaEnable = 1 << 0

// grid is struct ipu3_uapi_grid_config.
type grid struct {
	columns, rows uint8
	// cell holds the log2 of a cell's width and height, in three bits each.
	cell      uint16
	left, top uint16
	_         [2]uint16
}

const (
	gridStartMask = 1<<12 - 1
	// gridEnable is in a grid's top.
	gridEnable = 1 << 15
)

// awbConfig is struct ipu3_uapi_awb_config_s.
type awbConfig struct {
	// A sample above its channel's limit is saturated.
	limitGr, limitR, limitGb, limitB uint16
	grid                             grid
}

// These flags are in limitB.
const (
	awbEnable           = 1 << 14
	awbIncludeSaturated = 1 << 15
)

// fullScale is the white of the pipe's 13 bits.
const fullScale = 1<<13 - 1

// statistics is struct ipu3_uapi_stats_3a.
type statistics struct {
	awb          [maxAWBCells]awbCell
	_            [94592 - 86400]byte
	focus        [maxFocusCells]focusCell
	_            [124544 - 104576]byte
	awbConfig    awbConfig
	_            [124672 - 124564]byte
	focusGrid    grid
	_            [125536 - 124684]byte
	awbEnabled   uint32
	_            [125600 - 125540]byte
	focusEnabled uint32
	_            [125664 - 125604]byte
}

const (
	maxAWBCells   = 10800
	maxFocusCells = 2496
)

type awbCell struct {
	gr, r, b, gb uint8
	// saturated is the share of saturated pixels, in 255ths.
	saturated uint8
	_         [3]uint8
}

// focusCell holds the mean response of each of two filters.
type focusCell struct{ y1, y2 uint16 }

// block is the place of a flag in struct ipu3_uapi_flags.
type block uint8

// The blocks that the model looks at.
const (
	blockNoise     block = 32
	blockMatrix    block = 35
	blockGamma     block = 36
	blockShading   block = 39
	blockDefects   block = 51
	blockAWBFilter block = 54
	blockFocus     block = 56
	blockAWB       block = 57
	blockBlack     block = 68
)

var blockNames = [...]string{
	"gdc", "obgrid",
	32: "bnr", "green_disparity", "dm", "ccm", "gamma", "csc", "cds", "shd",
	42: "iefd", "yds_c0", "chnr_c0", "y_ee_nr", "yds", "chnr", "ytm", "yds2", "tcc", "dpc", "bds", "anr", "awb_fr", "ae", "af", "awb",
	62: "lin_vmem_params", "tnr3_vmem_params", "xnr3_vmem_params", "tnr3_dmem_params", "xnr3_dmem_params",
	68: "obgrid_param",
}

func (p *parameters) uses(b block) bool { return p.use[b/32]>>(b%32)&1 != 0 }
