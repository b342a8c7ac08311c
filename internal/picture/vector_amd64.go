package picture

import "golang.org/x/sys/cpu"

// Each function here does the start of a loop with the vector unit, and returns how far it
// has come. The plain loop does the rest, and defines the result.

var useVector = cpu.X86.HasAVX2

// wholeVectors returns the samples of n that fill vectors.
func wholeVectors(n int) int {
	if !useVector {
		return 0
	}
	return n &^ 7
}

func vectorRamp(codes, samples []uint16, r ramp) int {
	n := wholeVectors(len(samples))
	if n > 0 {
		rampAVX2(&codes[0], &samples[0], n, r.gain, r.black, 1-r.black, r.full)
	}
	return n
}

func vectorMeans(dst []uint16, sums []uint32, before, after []uint16, inner, outer uint32) int {
	n := wholeVectors(len(dst))
	if n > 0 {
		meansAVX2(&dst[0], &sums[0], &before[0], &after[0], n, inner, outer)
	}
	return n
}

func vectorSlide(sums []uint32, leaving, entering []uint16) int {
	n := wholeVectors(len(sums))
	if n > 0 {
		slideAVX2(&sums[0], &leaving[0], &entering[0], n)
	}
	return n
}

// vectorRun continues the two running sums that sums starts with.
func vectorRun(sums []uint32, leaving, entering []uint16) int {
	n := wholeVectors(len(leaving))
	if n > 0 {
		runAVX2(&sums[0], &leaving[0], &entering[0], n)
	}
	return n
}

//go:noescape
func rampAVX2(codes, samples *uint16, n int, gain, black, span, full float32)

//go:noescape
func meansAVX2(dst *uint16, sums *uint32, before, after *uint16, n int, inner, outer uint32)

//go:noescape
func slideAVX2(sums *uint32, leaving, entering *uint16, n int)

//go:noescape
func runAVX2(sums *uint32, leaving, entering *uint16, n int)
