package isp

import "golang.org/x/sys/cpu"

func init() {
	if cpu.X86.HasAVX2 {
		kernels = kernelSet{subtractAVX2, gainAVX2, demosaicAVX2, mixAVX2, addAVX2, narrowAVX2, halveAVX2, resampleAVX2}
	}
}

func subtractAVX2(line []uint16, shift uint, black pair)
func gainAVX2(dst, src []uint16, gains pair)
func demosaicAVX2(own, green, other, above, line, below []uint16, first int)
func mixAVX2(dst, a, b, c []uint16, w weights)
func addAVX2(sums, line []uint16, weight uint16)
func narrowAVX2(codes []byte, line []uint16)
func halveAVX2(codes []byte, line []uint16)
func resampleAVX2(codes []byte, line []uint16, first []int32, weights [][4]uint16)
