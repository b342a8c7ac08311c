package pisp

// These are the parts of the kernel's pisp_be_config.h that the model reads. The
// blanks are the rest.

// beConfig is struct pisp_be_tiles_config.
type beConfig struct {
	_            [112]byte // addresses
	bayer, rgb   blocks
	order        bayerOrder
	_            [3]byte
	input        imageFormat
	decompress   compression
	_            [4 + 8 + 16 + 4 + 12 + 4]byte // dpc, geq, temporal denoise
	tdnOutput    imageFormat
	_            [12]byte // sdn
	black        blackLevel
	_            compression
	stitchOutput imageFormat
	_            [16 + 4 + 8 + 4]byte // stitch, the steps of the shading grid
	shading      [33 * 33]shadingGains
	gains        struct{ r, g, b, _ uint16 }
	_            [4 + 328 + 8 + 264 + 4]byte // cdn, cac, debin, tonemap, demosaic
	ccm          matrix
	saturation   struct{ r, g, b, _ uint8 }
	ycbcr        matrix
	_            [232 + 4 + 4]byte // sharpen, false colour
	ycbcrInverse matrix
	gamma        [64]struct{ level, rise uint16 }
	csc          [2]matrix
	_            [2*8 + 2*196]byte // downscale, resample
	outputs      [2]outputFormat
	_            [96]byte // what the hardware does not read
	tiles        [64]tile
	tileCount    uint32
}

const beConfigSize = 16720

// The blocks of enum pisp_be_bayer_enable.
const (
	bayerInput        blocks = 1 << 0
	bayerDecompress   blocks = 1 << 1
	bayerTDNInput     blocks = 1 << 4
	bayerTDNOutput    blocks = 1 << 8
	bayerBlack        blocks = 1 << 10
	bayerStitchInput  blocks = 1 << 11
	bayerStitchOutput blocks = 1 << 15
	bayerGains        blocks = 1 << 16
	bayerShading      blocks = 1 << 18
)

// The blocks of enum pisp_be_rgb_enable. Those of output 1 follow those of output 0.
const (
	rgbInput        blocks = 1 << 0
	rgbCCM          blocks = 1 << 1
	rgbSaturation   blocks = 1 << 2
	rgbYCbCr        blocks = 1 << 3
	rgbYCbCrInverse blocks = 1 << 7
	rgbGamma        blocks = 1 << 8
	rgbCSC          blocks = 1 << 9
	rgbOutput       blocks = 1 << 18
)

var (
	bayerBlockNames = []string{
		"bayer_input", "decompress", "dpc", "geq", "tdn_input", "tdn_decompress", "tdn", "tdn_compress", "tdn_output", "sdn", "blc",
		"stitch_input", "stitch_decompress", "stitch", "stitch_compress", "stitch_output", "wbg", "cdn", "lsc", "tonemap", "cac", "debin", "demosaic",
	}
	rgbBlockNames = []string{
		"rgb_input", "ccm", "sat_control", "ycbcr", "false_colour", "sharpen", "", "ycbcr_inverse", "gamma", "csc0", "csc1", "",
		"downscale0", "downscale1", "", "resample0", "resample1", "", "output0", "output1", "", "hog",
	}
)

// shadingGains holds ten bits each for red, green and blue, and two that choose their range.
type shadingGains uint32

// matrix is struct pisp_be_ccm_config.
type matrix struct {
	weights [3][3]int16
	_       uint16
	offsets [3]int32
}

// outputFormat is struct pisp_be_output_format_config.
type outputFormat struct {
	imageFormat
	transform uint8
	_         [3 + 8]byte // limits
}

// The flags of enum pisp_be_transform.
const (
	flipHorizontally = 1 << iota
	flipVertically
)

// tile is struct pisp_tile. Its arrays have an element for each output.
type tile struct {
	_     [12]byte
	input window
	_     [32]byte
	// These count what is cropped off each side of the input.
	left, right, top, bottom [2]uint16
	_                        [64]byte
	width, height            [2]uint16
	_                        [20]byte
}
