package v4l2

import (
	"fmt"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
	"github.com/vsubdev/vsubdev/uapi"
)

// members32 gives the C name and members of each struct that can differ, as far
// as the last one that follows a pointer, a time or padding.
var members32 = map[reflect.Type]string{
	reflect.TypeFor[uapi.Buffer](): "v4l2_buffer index type bytesused flags field timestamp.tv_sec timestamp.tv_usec " +
		"timecode.type timecode.flags timecode.frames timecode.seconds timecode.minutes timecode.hours timecode.userbits " +
		"sequence memory m length reserved2 request_fd",
	reflect.TypeFor[uapi.Plane]():          "v4l2_plane bytesused length m data_offset reserved",
	reflect.TypeFor[uapi.Format]():         "v4l2_format type fmt",
	reflect.TypeFor[uapi.CreateBuffers]():  "v4l2_create_buffers index count memory format.type format.fmt capabilities",
	reflect.TypeFor[uapi.Event]():          "v4l2_event type u pending sequence timestamp.tv_sec timestamp.tv_nsec id reserved",
	reflect.TypeFor[uapi.Standard]():       "v4l2_standard index id name",
	reflect.TypeFor[uapi.Input]():          "v4l2_input index name type audioset tuner std status",
	reflect.TypeFor[uapi.EDID]():           "v4l2_edid pad start_block blocks reserved edid",
	reflect.TypeFor[uapi.ExtControls]():    "v4l2_ext_controls which count error_idx request_fd reserved controls",
	reflect.TypeFor[uapi.MediaLinksEnum](): "media_links_enum entity pads links reserved",
}

// With -malign-double, gcc lays out structs for i386 as it does for ARM.
func TestLayouts32AgreeWithTheHeaders(t *testing.T) {
	if testing.Short() {
		t.Skip("needs gcc and the kernel headers")
	}
	const time64 = " -D_TIME_BITS=64 -D_FILE_OFFSET_BITS=64"
	for flags, model := range map[string]model32{
		"-m32":                         {align64["amd64"], 4},
		"-m32" + time64:                {align64["amd64"], 8},
		"-m32 -malign-double":          {align64["arm64"], 4},
		"-m32 -malign-double" + time64: {align64["arm64"], 8},
	} {
		gcc := exec.Command("gcc", append(strings.Fields(flags), "-isystem", bench.Headers(t), "-fsyntax-only", "-x", "c", "-")...)
		gcc.Stdin = strings.NewReader(assertions(t, model))
		if output, err := gcc.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", flags, err, output)
		}
	}
}

func assertions(t *testing.T, model model32) string {
	t.Helper()
	source := "#include <stddef.h>\n#include <linux/media.h>\n#include <linux/v4l2-subdev.h>\n#include <linux/videodev2.h>\n"
	assert := func(expression string, value int) {
		source += fmt.Sprintf("_Static_assert(%s == %du, %[1]q);\n", expression, value)
	}
	numbers := map[*Op]uapi.Request{}
	for number, op := range ops32For(model.align64) {
		if reflect.DeepEqual(op.layouts[0], model.layoutOf(op.Type)) {
			numbers[op.Op] = number
		}
		if members32[op.Type] == "" || Lookup(number) != nil {
			t.Errorf("%v: its 32-bit members are not checked, or its number is another request's", op.Request)
		}
	}
	for _, op := range table {
		number, differs := numbers[op]
		if !differs {
			number = op.Request
		}
		assert(op.Request.String(), int(number))
	}
	for native, members := range members32 {
		layout, words := model.layoutOf(native), strings.Fields(members)
		assert("sizeof(struct "+words[0]+")", layout.size)
		for i, member := range words[1:] {
			assert(fmt.Sprintf("offsetof(struct %s, %s)", words[0], member), layout.fields[i].offset)
		}
	}
	return source
}
