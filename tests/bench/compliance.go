package bench

import (
	"regexp"
	"slices"
	"strings"
)

var complaint = regexp.MustCompile(`(?m)^.*(fail:|warn:|: FAIL).*$`)

// FixedCrop is the warning that v4l2-compliance gives the kernel's imx219 driver, and
// every other sensor that only reports its crop rectangle.
const FixedCrop = "VIDIOC_SUBDEV_G_SELECTION is supported for target 0 but not VIDIOC_SUBDEV_S_SELECTION"

// Complaints returns the failures and warnings in the output of v4l2-compliance,
// except for [FixedCrop].
func Complaints(output string) []string {
	found := slices.DeleteFunc(complaint.FindAllString(output, -1), func(line string) bool { return strings.Contains(line, FixedCrop) })
	if len(found) == 0 {
		return nil
	}
	return found
}
