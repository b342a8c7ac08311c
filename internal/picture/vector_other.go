//go:build !amd64

package picture

// Without vector code, the plain loops do everything.

func vectorRamp(_, _ []uint16, _ ramp) int                               { return 0 }
func vectorMeans(_ []uint16, _ []uint32, _, _ []uint16, _, _ uint32) int { return 0 }
func vectorSlide(_ []uint32, _, _ []uint16) int                          { return 0 }
func vectorRun(_ []uint32, _, _ []uint16) int                            { return 0 }
