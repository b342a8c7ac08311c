package listing

import (
	"regexp"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile/importer/paste"
)

var (
	command = regexp.MustCompile(`(?:^|[\s$#%>/])(v4l2-ctl|v4l2-compliance|media-ctl)\s+-.*|^Media controller API|^Device topology`)
	device  = regexp.MustCompile(`\s(?:-d|--device)[\s=]*["']?([^\s"']*)`)
	// A command that changes a node prints what it has become, which the dump may not show.
	changes = regexp.MustCompile(`\s(?:--set-|--try-|--stream-|-v\b|-c\b)`)
	digits  = regexp.MustCompile(`^\d+$`)
)

// Find returns the listings that stand in a text, such as a bug report. One ends at the
// next command or dump, and where the driver is named again.
func Find(text string) (all []*Listing) {
	lines := paste.Lines(text)
	start, node, named, wanted := 0, "", false, true
	finish := func(end int) {
		if l := read(lines[start:end], start+1); l != nil && wanted {
			l.Device, all = node, append(all, l)
		}
	}
	for i, line := range lines {
		if m := command.FindStringSubmatch(line); m != nil {
			finish(i)
			start, node, named, wanted = i+1, "", false, !changes.MatchString(m[0])
			if m[1] == "v4l2-ctl" {
				node = deviceOf(m[0])
			}
		} else if driverInfo.MatchString(line) {
			if named {
				finish(i)
				start, node, wanted = i, "", true
			}
			named = true
		}
	}
	finish(len(lines))
	return all
}

// deviceOf returns nothing for a command that names its node by a variable, or by a bus.
func deviceOf(command string) string {
	switch m := device.FindStringSubmatch(command); {
	case m == nil:
		return "/dev/video0"
	case digits.MatchString(m[1]):
		return "/dev/video" + m[1]
	case strings.HasPrefix(m[1], "/dev/video"), strings.HasPrefix(m[1], "/dev/v4l-subdev"):
		return m[1]
	}
	return ""
}
