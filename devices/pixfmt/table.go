package pixfmt

import (
	"maps"
	"slices"

	"github.com/vsubdev/vsubdev/uapi"
)

type codes = []uapi.BusCode

var (
	rgb888Codes = codes{
		uapi.MEDIA_BUS_FMT_RGB888_1X24, uapi.MEDIA_BUS_FMT_RGB888_2X12_BE, uapi.MEDIA_BUS_FMT_RGB888_2X12_LE,
		uapi.MEDIA_BUS_FMT_RGB888_3X8, uapi.MEDIA_BUS_FMT_RGB888_1X7X4_SPWG, uapi.MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA,
		uapi.MEDIA_BUS_FMT_RGB888_1X32_PADHI, uapi.MEDIA_BUS_FMT_GBR888_1X24, uapi.MEDIA_BUS_FMT_RBG888_1X24,
	}
	bgr888Codes = codes{uapi.MEDIA_BUS_FMT_BGR888_1X24, uapi.MEDIA_BUS_FMT_BGR888_3X8}
	argbCodes   = codes{uapi.MEDIA_BUS_FMT_ARGB8888_1X32}

	// A receiver that converts, or a 4:2:0 bus, feeds the formats with planes.
	planarCodes = codes{
		uapi.MEDIA_BUS_FMT_YUYV8_1_5X8, uapi.MEDIA_BUS_FMT_UYVY8_1_5X8, uapi.MEDIA_BUS_FMT_YVYU8_1_5X8,
		uapi.MEDIA_BUS_FMT_VYUY8_1_5X8, uapi.MEDIA_BUS_FMT_UYYVYY8_0_5X24, uapi.MEDIA_BUS_FMT_VUY8_1X24,
		uapi.MEDIA_BUS_FMT_YUV8_1X24, uapi.MEDIA_BUS_FMT_YUYV8_1X16, uapi.MEDIA_BUS_FMT_UYVY8_1X16,
		uapi.MEDIA_BUS_FMT_YUYV8_2X8, uapi.MEDIA_BUS_FMT_UYVY8_2X8,
	}
	// These buses carry the very bytes of a packed format, so each feeds that one alone.
	packedCodes = map[string]codes{
		"YUYV": {uapi.MEDIA_BUS_FMT_YUYV8_1X16, uapi.MEDIA_BUS_FMT_YUYV8_2X8},
		"UYVY": {uapi.MEDIA_BUS_FMT_UYVY8_1X16, uapi.MEDIA_BUS_FMT_UYVY8_2X8},
		"YVYU": {uapi.MEDIA_BUS_FMT_YVYU8_1X16, uapi.MEDIA_BUS_FMT_YVYU8_2X8},
		"VYUY": {uapi.MEDIA_BUS_FMT_VYUY8_1X16, uapi.MEDIA_BUS_FMT_VYUY8_2X8},
	}
	packedConverts = otherYUVCodes(slices.Concat(slices.Collect(maps.Values(packedCodes))...))
	planarConverts = otherYUVCodes(planarCodes)
)

func otherYUVCodes(except codes) codes {
	return slices.DeleteFunc(uapi.BusCodes(), func(code uapi.BusCode) bool {
		info, _ := code.Info()
		return info.Family != uapi.FamilyYUV || slices.Contains(except, code)
	})
}

// formats is in the order in which a video node lists them.
var formats = []*Format{
	packedYUV(uapi.V4L2_PIX_FMT_YUYV, "YUYV"),
	packedYUV(uapi.V4L2_PIX_FMT_UYVY, "UYVY"),
	packedYUV(uapi.V4L2_PIX_FMT_YVYU, "YVYU"),
	packedYUV(uapi.V4L2_PIX_FMT_VYUY, "VYUY"),
	planar(uapi.V4L2_PIX_FMT_NV12, SemiPlanar, "UV", 420, 1),
	planar(uapi.V4L2_PIX_FMT_NV21, SemiPlanar, "VU", 420, 1),
	planar(uapi.V4L2_PIX_FMT_NV12M, SemiPlanar, "UV", 420, 2),
	planar(uapi.V4L2_PIX_FMT_NV21M, SemiPlanar, "VU", 420, 2),
	planar(uapi.V4L2_PIX_FMT_NV16, SemiPlanar, "UV", 422, 1),
	planar(uapi.V4L2_PIX_FMT_NV61, SemiPlanar, "VU", 422, 1),
	planar(uapi.V4L2_PIX_FMT_NV16M, SemiPlanar, "UV", 422, 2),
	planar(uapi.V4L2_PIX_FMT_NV61M, SemiPlanar, "VU", 422, 2),
	planar(uapi.V4L2_PIX_FMT_NV24, SemiPlanar, "UV", 444, 1),
	planar(uapi.V4L2_PIX_FMT_NV42, SemiPlanar, "VU", 444, 1),
	planar(uapi.V4L2_PIX_FMT_YUV420, Planar, "UV", 420, 1),
	planar(uapi.V4L2_PIX_FMT_YVU420, Planar, "VU", 420, 1),
	planar(uapi.V4L2_PIX_FMT_YUV420M, Planar, "UV", 420, 3),
	planar(uapi.V4L2_PIX_FMT_YVU420M, Planar, "VU", 420, 3),
	planar(uapi.V4L2_PIX_FMT_YUV422P, Planar, "UV", 422, 1),
	planar(uapi.V4L2_PIX_FMT_YUV422M, Planar, "UV", 422, 3),
	planar(uapi.V4L2_PIX_FMT_YVU422M, Planar, "VU", 422, 3),
	planar(uapi.V4L2_PIX_FMT_YUV444M, Planar, "UV", 444, 3),
	planar(uapi.V4L2_PIX_FMT_YVU444M, Planar, "VU", 444, 3),
	fullYUV(uapi.V4L2_PIX_FMT_YUV24, "YUV"),
	fullYUV(uapi.V4L2_PIX_FMT_YUVA32, "YUVA"),

	rgb(uapi.V4L2_PIX_FMT_RGB24, "RGB", rgb888Codes),
	rgb(uapi.V4L2_PIX_FMT_BGR24, "BGR", bgr888Codes),
	rgb(uapi.V4L2_PIX_FMT_XBGR32, "BGRA", rgb888Codes),
	rgb(uapi.V4L2_PIX_FMT_RGBX32, "RGBA", bgr888Codes),
	rgb(uapi.V4L2_PIX_FMT_XRGB32, "ARGB", rgb888Codes),
	rgb(uapi.V4L2_PIX_FMT_ARGB32, "ARGB", argbCodes),
	rgb(uapi.V4L2_PIX_FMT_ABGR32, "BGRA", argbCodes),
	rgb(uapi.V4L2_PIX_FMT_RGBA32, "RGBA", argbCodes),
	rgb565(uapi.V4L2_PIX_FMT_RGB565, RGB565Little, uapi.MEDIA_BUS_FMT_RGB565_1X16, uapi.MEDIA_BUS_FMT_RGB565_2X8_LE),
	rgb565(uapi.V4L2_PIX_FMT_RGB565X, RGB565Big, uapi.MEDIA_BUS_FMT_RGB565_1X16, uapi.MEDIA_BUS_FMT_RGB565_2X8_BE),

	grey(uapi.V4L2_PIX_FMT_GREY, uapi.MEDIA_BUS_FMT_Y8_1X8, 8, BytePerSample),
	grey(uapi.V4L2_PIX_FMT_Y10, uapi.MEDIA_BUS_FMT_Y10_1X10, 10, WordPerSample),
	grey(uapi.V4L2_PIX_FMT_Y10P, uapi.MEDIA_BUS_FMT_Y10_1X10, 10, CSI2Packed),
	grey(uapi.V4L2_PIX_FMT_Y12, uapi.MEDIA_BUS_FMT_Y12_1X12, 12, WordPerSample),
	grey(uapi.V4L2_PIX_FMT_Y12P, uapi.MEDIA_BUS_FMT_Y12_1X12, 12, CSI2Packed),
	grey(uapi.V4L2_PIX_FMT_Y14, uapi.MEDIA_BUS_FMT_Y14_1X14, 14, WordPerSample),
	grey(uapi.V4L2_PIX_FMT_Y14P, uapi.MEDIA_BUS_FMT_Y14_1X14, 14, CSI2Packed),
	grey(uapi.V4L2_PIX_FMT_Y16, uapi.MEDIA_BUS_FMT_Y16_1X16, 16, WordPerSample),

	bayer(uapi.V4L2_PIX_FMT_SBGGR8, uapi.MEDIA_BUS_FMT_SBGGR8_1X8, "BGGR", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SGBRG8, uapi.MEDIA_BUS_FMT_SGBRG8_1X8, "GBRG", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SGRBG8, uapi.MEDIA_BUS_FMT_SGRBG8_1X8, "GRBG", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SRGGB8, uapi.MEDIA_BUS_FMT_SRGGB8_1X8, "RGGB", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SBGGR10, uapi.MEDIA_BUS_FMT_SBGGR10_1X10, "BGGR", 10, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGBRG10, uapi.MEDIA_BUS_FMT_SGBRG10_1X10, "GBRG", 10, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGRBG10, uapi.MEDIA_BUS_FMT_SGRBG10_1X10, "GRBG", 10, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SRGGB10, uapi.MEDIA_BUS_FMT_SRGGB10_1X10, "RGGB", 10, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SBGGR10P, uapi.MEDIA_BUS_FMT_SBGGR10_1X10, "BGGR", 10, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SGBRG10P, uapi.MEDIA_BUS_FMT_SGBRG10_1X10, "GBRG", 10, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SGRBG10P, uapi.MEDIA_BUS_FMT_SGRBG10_1X10, "GRBG", 10, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SRGGB10P, uapi.MEDIA_BUS_FMT_SRGGB10_1X10, "RGGB", 10, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SBGGR12, uapi.MEDIA_BUS_FMT_SBGGR12_1X12, "BGGR", 12, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGBRG12, uapi.MEDIA_BUS_FMT_SGBRG12_1X12, "GBRG", 12, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGRBG12, uapi.MEDIA_BUS_FMT_SGRBG12_1X12, "GRBG", 12, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SRGGB12, uapi.MEDIA_BUS_FMT_SRGGB12_1X12, "RGGB", 12, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SBGGR12P, uapi.MEDIA_BUS_FMT_SBGGR12_1X12, "BGGR", 12, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SGBRG12P, uapi.MEDIA_BUS_FMT_SGBRG12_1X12, "GBRG", 12, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SGRBG12P, uapi.MEDIA_BUS_FMT_SGRBG12_1X12, "GRBG", 12, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SRGGB12P, uapi.MEDIA_BUS_FMT_SRGGB12_1X12, "RGGB", 12, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SBGGR14, uapi.MEDIA_BUS_FMT_SBGGR14_1X14, "BGGR", 14, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGBRG14, uapi.MEDIA_BUS_FMT_SGBRG14_1X14, "GBRG", 14, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGRBG14, uapi.MEDIA_BUS_FMT_SGRBG14_1X14, "GRBG", 14, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SRGGB14, uapi.MEDIA_BUS_FMT_SRGGB14_1X14, "RGGB", 14, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SBGGR14P, uapi.MEDIA_BUS_FMT_SBGGR14_1X14, "BGGR", 14, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SGBRG14P, uapi.MEDIA_BUS_FMT_SGBRG14_1X14, "GBRG", 14, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SGRBG14P, uapi.MEDIA_BUS_FMT_SGRBG14_1X14, "GRBG", 14, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SRGGB14P, uapi.MEDIA_BUS_FMT_SRGGB14_1X14, "RGGB", 14, CSI2Packed),
	bayer(uapi.V4L2_PIX_FMT_SBGGR16, uapi.MEDIA_BUS_FMT_SBGGR16_1X16, "BGGR", 16, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGBRG16, uapi.MEDIA_BUS_FMT_SGBRG16_1X16, "GBRG", 16, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SGRBG16, uapi.MEDIA_BUS_FMT_SGRBG16_1X16, "GRBG", 16, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SRGGB16, uapi.MEDIA_BUS_FMT_SRGGB16_1X16, "RGGB", 16, WordPerSample),
	bayer(uapi.V4L2_PIX_FMT_SBGGR10ALAW8, uapi.MEDIA_BUS_FMT_SBGGR10_ALAW8_1X8, "BGGR", 10, ALaw),
	bayer(uapi.V4L2_PIX_FMT_SGBRG10ALAW8, uapi.MEDIA_BUS_FMT_SGBRG10_ALAW8_1X8, "GBRG", 10, ALaw),
	bayer(uapi.V4L2_PIX_FMT_SGRBG10ALAW8, uapi.MEDIA_BUS_FMT_SGRBG10_ALAW8_1X8, "GRBG", 10, ALaw),
	bayer(uapi.V4L2_PIX_FMT_SRGGB10ALAW8, uapi.MEDIA_BUS_FMT_SRGGB10_ALAW8_1X8, "RGGB", 10, ALaw),
	bayer(uapi.V4L2_PIX_FMT_SBGGR10DPCM8, uapi.MEDIA_BUS_FMT_SBGGR10_DPCM8_1X8, "BGGR", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SGBRG10DPCM8, uapi.MEDIA_BUS_FMT_SGBRG10_DPCM8_1X8, "GBRG", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SGRBG10DPCM8, uapi.MEDIA_BUS_FMT_SGRBG10_DPCM8_1X8, "GRBG", 8, BytePerSample),
	bayer(uapi.V4L2_PIX_FMT_SRGGB10DPCM8, uapi.MEDIA_BUS_FMT_SRGGB10_DPCM8_1X8, "RGGB", 8, BytePerSample),

	metadata(uapi.V4L2_META_FMT_GENERIC_8, uapi.MEDIA_BUS_FMT_META_8, 8),
	metadata(uapi.V4L2_META_FMT_GENERIC_CSI2_10, uapi.MEDIA_BUS_FMT_META_10, 10),
	metadata(uapi.V4L2_META_FMT_GENERIC_CSI2_12, uapi.MEDIA_BUS_FMT_META_12, 12),
	metadata(uapi.V4L2_META_FMT_GENERIC_CSI2_14, uapi.MEDIA_BUS_FMT_META_14, 14),
	metadata(uapi.V4L2_META_FMT_GENERIC_CSI2_16, uapi.MEDIA_BUS_FMT_META_16, 16),
	metadata(uapi.V4L2_META_FMT_GENERIC_CSI2_20, uapi.MEDIA_BUS_FMT_META_20, 20),
	metadata(uapi.V4L2_META_FMT_GENERIC_CSI2_24, uapi.MEDIA_BUS_FMT_META_24, 24),
}

// vendorFormats are on a node only if it names them.
var vendorFormats = []*Format{
	{Pixel: uapi.V4L2_PIX_FMT_MJPEG, Class: JPEG, Codes: codes{uapi.MEDIA_BUS_FMT_JPEG_1X8}, MemoryPlanes: 1, Bits: 8},
	{Pixel: uapi.V4L2_PIX_FMT_JPEG, Class: JPEG, Codes: codes{uapi.MEDIA_BUS_FMT_JPEG_1X8}, MemoryPlanes: 1, Bits: 8},
	bayer(uapi.V4L2_PIX_FMT_IPU3_SBGGR10, uapi.MEDIA_BUS_FMT_SBGGR10_1X10, "BGGR", 10, IPU3Packed),
	bayer(uapi.V4L2_PIX_FMT_IPU3_SGBRG10, uapi.MEDIA_BUS_FMT_SGBRG10_1X10, "GBRG", 10, IPU3Packed),
	bayer(uapi.V4L2_PIX_FMT_IPU3_SGRBG10, uapi.MEDIA_BUS_FMT_SGRBG10_1X10, "GRBG", 10, IPU3Packed),
	bayer(uapi.V4L2_PIX_FMT_IPU3_SRGGB10, uapi.MEDIA_BUS_FMT_SRGGB10_1X10, "RGGB", 10, IPU3Packed),
	grey(uapi.V4L2_PIX_FMT_IPU3_Y10, uapi.MEDIA_BUS_FMT_Y10_1X10, 10, IPU3Packed),
	bayer(uapi.V4L2_PIX_FMT_PISP_COMP1_BGGR, uapi.MEDIA_BUS_FMT_SBGGR16_1X16, "BGGR", 16, PiSPCompressed),
	bayer(uapi.V4L2_PIX_FMT_PISP_COMP1_GBRG, uapi.MEDIA_BUS_FMT_SGBRG16_1X16, "GBRG", 16, PiSPCompressed),
	bayer(uapi.V4L2_PIX_FMT_PISP_COMP1_GRBG, uapi.MEDIA_BUS_FMT_SGRBG16_1X16, "GRBG", 16, PiSPCompressed),
	bayer(uapi.V4L2_PIX_FMT_PISP_COMP1_RGGB, uapi.MEDIA_BUS_FMT_SRGGB16_1X16, "RGGB", 16, PiSPCompressed),
	grey(uapi.V4L2_PIX_FMT_PISP_COMP1_MONO, uapi.MEDIA_BUS_FMT_Y16_1X16, 16, PiSPCompressed),
	// These have eight bits of colour, in both bytes of a channel.
	rgb(uapi.V4L2_PIX_FMT_RGB48, "rRgGbB", rgb888Codes),
	rgb(uapi.V4L2_PIX_FMT_BGR48, "bBgGrR", bgr888Codes),
}

func bayer(pixel uapi.PixelFormat, code uapi.BusCode, order string, bits int, p Packing) *Format {
	return &Format{Pixel: pixel, Class: Bayer, Codes: codes{code}, MemoryPlanes: 1, Order: order, Bits: bits, Packing: p}
}

func grey(pixel uapi.PixelFormat, code uapi.BusCode, bits int, p Packing) *Format {
	return &Format{Pixel: pixel, Class: Grey, Codes: codes{code}, MemoryPlanes: 1, Bits: bits, Packing: p}
}

func rgb(pixel uapi.PixelFormat, order string, from codes) *Format {
	return &Format{Pixel: pixel, Class: RGB, Codes: from, MemoryPlanes: 1, Order: order, Bits: 8, Packing: BytePerChannel}
}

func rgb565(pixel uapi.PixelFormat, p Packing, from ...uapi.BusCode) *Format {
	return &Format{Pixel: pixel, Class: RGB, Codes: from, MemoryPlanes: 1, Bits: 8, Packing: p}
}

func packedYUV(pixel uapi.PixelFormat, order string) *Format {
	return &Format{
		Pixel: pixel, Class: YUV, Codes: packedCodes[order], Converts: packedConverts, MemoryPlanes: 1,
		Order: order, Bits: 8, Packing: PackedYUV, halfWidth: true,
	}
}

func fullYUV(pixel uapi.PixelFormat, order string) *Format {
	return &Format{Pixel: pixel, Class: YUV, Codes: planarCodes, Converts: planarConverts, MemoryPlanes: 1, Order: order, Bits: 8, Packing: BytePerChannel}
}

// planar takes the sampling as it is written: 420, 422 or 444.
func planar(pixel uapi.PixelFormat, p Packing, order string, sampling, memoryPlanes int) *Format {
	return &Format{
		Pixel: pixel, Class: YUV, Codes: planarCodes, Converts: planarConverts, MemoryPlanes: memoryPlanes,
		Order: order, Bits: 8, Packing: p, halfWidth: sampling != 444, halfHeight: sampling == 420,
	}
}

func metadata(pixel uapi.PixelFormat, code uapi.BusCode, bits int) *Format {
	return &Format{Pixel: pixel, Class: Metadata, Codes: codes{code}, MemoryPlanes: 1, Bits: bits, Packing: CSI2Packed}
}
