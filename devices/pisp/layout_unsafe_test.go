package pisp

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"unsafe"

	"github.com/vsubdev/vsubdev/tests/bench"
)

func TestLayoutsAreTheKernels(t *testing.T) {
	var (
		fe feConfig
		be beConfig
		s  statistics
	)
	source := `#include <stddef.h>
#include <linux/media/raspberrypi/pisp_be_config.h>
#include <linux/media/raspberrypi/pisp_fe_config.h>
`
	for name, size := range map[string][2]uintptr{
		"pisp_fe_config":       {unsafe.Sizeof(fe), feConfigSize},
		"pisp_statistics":      {unsafe.Sizeof(s), statisticsSize},
		"pisp_be_tiles_config": {unsafe.Sizeof(be), beConfigSize},
	} {
		source += fmt.Sprintf("_Static_assert(sizeof(struct %s) == %d && %[2]d == %d, \"%[1]s\");\n", name, size[0], size[1])
	}
	for member, offset := range map[string]uintptr{
		"pisp_fe_config, global.enables":                       unsafe.Offsetof(fe.enables),
		"pisp_fe_config, input.streaming":                      unsafe.Offsetof(fe.streaming),
		"pisp_fe_config, input.format":                         unsafe.Offsetof(fe.input),
		"pisp_fe_config, bla":                                  unsafe.Offsetof(fe.adjust),
		"pisp_fe_config, stats_crop":                           unsafe.Offsetof(fe.statsCrop),
		"pisp_fe_config, blc":                                  unsafe.Offsetof(fe.correct),
		"pisp_fe_config, rgby":                                 unsafe.Offsetof(fe.luma),
		"pisp_fe_config, agc_stats":                            unsafe.Offsetof(fe.exposure),
		"pisp_fe_config, awb_stats":                            unsafe.Offsetof(fe.colour),
		"pisp_fe_config, cdaf_stats":                           unsafe.Offsetof(fe.focus),
		"pisp_fe_config, floating_stats":                       unsafe.Offsetof(fe.floating),
		"pisp_fe_config, ch":                                   unsafe.Offsetof(fe.branches),
		"pisp_fe_config, dirty_flags":                          unsafe.Offsetof(fe.dirty),
		"pisp_fe_agc_stats_config, row_shift":                  unsafe.Offsetof(fe.exposure.rowShift),
		"pisp_fe_awb_stats_config, r_lo":                       unsafe.Offsetof(fe.colour.r),
		"pisp_fe_cdaf_stats_config, skip_x":                    unsafe.Offsetof(fe.focus.gapX),
		"pisp_fe_output_branch_config, downscale.output_width": unsafe.Offsetof(fe.branches[0].scaledWidth),
		"pisp_fe_output_branch_config, output.format":          unsafe.Offsetof(fe.branches[0].output),
		"pisp_statistics, agc.histogram":                       unsafe.Offsetof(s.histogram),
		"pisp_statistics, agc.floating":                        unsafe.Offsetof(s.floatingLuma),
		"pisp_statistics, cdaf.foms":                           unsafe.Offsetof(s.focus),
		"pisp_be_config, global.bayer_enables":                 unsafe.Offsetof(be.bayer),
		"pisp_be_config, input_format":                         unsafe.Offsetof(be.input),
		"pisp_be_config, decompress":                           unsafe.Offsetof(be.decompress),
		"pisp_be_config, tdn_output_format":                    unsafe.Offsetof(be.tdnOutput),
		"pisp_be_config, blc":                                  unsafe.Offsetof(be.black),
		"pisp_be_config, stitch_output_format":                 unsafe.Offsetof(be.stitchOutput),
		"pisp_be_config, lsc.lut_packed":                       unsafe.Offsetof(be.shading),
		"pisp_be_config, wbg":                                  unsafe.Offsetof(be.gains),
		"pisp_be_config, ccm":                                  unsafe.Offsetof(be.ccm),
		"pisp_be_config, sat_control":                          unsafe.Offsetof(be.saturation),
		"pisp_be_config, ycbcr_inverse":                        unsafe.Offsetof(be.ycbcrInverse),
		"pisp_be_config, gamma":                                unsafe.Offsetof(be.gamma),
		"pisp_be_config, csc":                                  unsafe.Offsetof(be.csc),
		"pisp_be_config, output_format[1]":                     unsafe.Offsetof(be.outputs) + unsafe.Sizeof(be.outputs[0]),
		"pisp_be_tiles_config, tiles":                          unsafe.Offsetof(be.tiles),
		"pisp_tile, input_offset_x":                            unsafe.Offsetof(be.tiles[0].input),
		"pisp_tile, crop_y_end":                                unsafe.Offsetof(be.tiles[0].bottom),
		"pisp_tile, output_height":                             unsafe.Offsetof(be.tiles[0].height),
	} {
		source += fmt.Sprintf("_Static_assert(offsetof(struct %s) == %d, \"%[1]s\");\n", member, offset)
	}
	gcc := exec.Command("gcc", "-isystem", bench.NewestHeaders(t), "-fsyntax-only", "-xc", "-")
	gcc.Stdin = strings.NewReader(source)
	if out, err := gcc.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
