package dump

import (
	"regexp"
	"slices"
	"strconv"
)

var (
	command      = regexp.MustCompile(`(?:^|[\s$#%>/])media-ctl\s+-.*`)
	deviceOption = regexp.MustCompile(`\s(?:-d|--device)[\s=]*["']?(?:/dev/media)?([^\s"':]*)`)
	printOption  = regexp.MustCompile(`\s(?:-p|--print-topology)\b`)
	// nodeHeading is what old releases print, or what a loop over the nodes echoes.
	nodeHeading = regexp.MustCompile(`^(?:Opening media device|\W*)\s*/dev/media(\d+)\W*$`)
)

// findNumbers gives each dump the media node that is named above it. For a dump that stands
// alone, it is enough that all commands which name a node agree.
func findNumbers(dumps []*Dump, lines []string) {
	from := 0
	for _, d := range dumps {
		for _, line := range lines[from:d.Line] {
			if m := nodeHeading.FindStringSubmatch(line); m != nil {
				d.Number = nodeNumber(m[1])
			} else if c := command.FindString(line); printOption.MatchString(c) {
				d.Number = deviceOf(c, new(uint8))
			}
		}
		from = d.Line
	}
	if len(dumps) > 1 || dumps[0].Number != nil {
		return
	}
	var named []uint8
	for _, line := range lines {
		if n := deviceOf(command.FindString(line), nil); n != nil {
			named = append(named, *n)
		}
	}
	if named = slices.Compact(named); len(named) == 1 {
		dumps[0].Number = &named[0]
	}
}

// deviceOf returns nil for a command that names its node by a variable, or by a bus.
func deviceOf(command string, byDefault *uint8) *uint8 {
	if m := deviceOption.FindStringSubmatch(command); m != nil {
		return nodeNumber(m[1])
	}
	return byDefault
}

func nodeNumber(digits string) *uint8 {
	n, err := strconv.ParseUint(digits, 10, 8)
	if err != nil {
		return nil
	}
	return new(uint8(n))
}
