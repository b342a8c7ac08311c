package devices

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"syscall"
)

// MaxStreamID is the highest stream number that the kernel accepts.
const MaxStreamID = 63

// Route leads a stream from a sink pad to a source pad.
type Route struct {
	Sink, Source Stream
	Active       bool
}

// Routing describes which routing tables an entity accepts. The core enforces
// it, along with the rule that a source stream has a single route.
type Routing struct {
	// Default is the table of a new state.
	Default []Route
	// Fixed makes Default the only routes there are, as on a device that
	// generates streams. A client switches off those it leaves out.
	Fixed bool
	// Required lists the source streams of a fixed table that stay active
	// whatever a client asks.
	Required []Stream
	// MaxRoutes limits the active routes; 0 is no limit.
	MaxRoutes int
	// NoDuplication forbids two routes from one sink stream.
	NoDuplication bool
	// NoSinkMultiplexing and NoSourceMultiplexing allow a pad of that side a
	// single stream.
	NoSinkMultiplexing, NoSourceMultiplexing bool
	// NoSinkMixing sends all streams of a sink pad to one source pad, and
	// NoSourceMixing takes all streams of a source pad from one sink pad.
	NoSinkMixing, NoSourceMixing bool
	// MaxTable limits the routes, active or not; 0 is no limit. A longer table
	// gives MaxTableErrno, or else E2BIG.
	MaxTable      int
	MaxTableErrno syscall.Errno
	// Check, if set, can refuse a table by a rule of the device's own. It comes before
	// the rules on duplication, multiplexing and mixing, and gets only
	// routes from a sink pad to a source pad.
	Check func(routes []Route) error
}

// String writes a stream as media-ctl does: "pad/stream".
func (s Stream) String() string { return fmt.Sprintf("%d/%d", s.Pad, s.ID) }

// String writes a route as UnmarshalText reads it.
func (r Route) String() string {
	if r.Active {
		return fmt.Sprintf("%v -> %v", r.Sink, r.Source)
	}
	return fmt.Sprintf("%v -> %v [inactive]", r.Sink, r.Source)
}

// UnmarshalText reads "0/1 -> 2/0", which is an active route unless
// "[inactive]" follows. The flags of media-ctl, such as "[1]" and "[]", work too.
func (r *Route) UnmarshalText(text []byte) error {
	m := routePattern.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(string(text)), "")))
	if m == nil {
		return fmt.Errorf("%q is not a route; write SINK_PAD/STREAM -> SOURCE_PAD/STREAM, as in 0/1 -> 2/0", text)
	}
	var n [4]uint32
	for i := range n {
		v, _ := strconv.Atoi(m[i+1]) // at most five digits
		n[i] = uint32(v)
	}
	*r = Route{
		Sink:   Stream{n[0], n[1]},
		Source: Stream{n[2], n[3]},
		Active: m[5] == "" || m[5] == "[active]" || m[5] == "[1]",
	}
	return nil
}

var routePattern = regexp.MustCompile(`^(\d{1,5})/(\d{1,5})->(\d{1,5})/(\d{1,5})(\[(?:active|inactive|0|1|)\])?$`)
