package board

import (
	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/uapi"
)

// Link is a data link.
type Link struct {
	ID           uint32
	Source, Sink *Pad
	Flags        uapi.LinkFlags
	initial      uapi.LinkFlags
}

// AncillaryLink ties an entity to one that it belongs with.
type AncillaryLink struct {
	ID                 uint32
	Primary, Ancillary *Entity
}

// Enabled tells whether data can flow through the link.
func (l *Link) Enabled() bool { return l.Flags&uapi.MEDIA_LNK_FL_ENABLED != 0 && !l.Unplugged() }

var (
	errLinkFlags     = devices.Refuse(unix.EINVAL, "only the enabled flag of a link can change")
	errLinkImmutable = devices.Refuse(unix.EINVAL, "the link is immutable")
	errLinkStreaming = devices.Refuse(unix.EBUSY, "a pad of the link is streaming")
)

// Setup serves MEDIA_IOC_SETUP_LINK.
func (l *Link) Setup(flags uapi.LinkFlags) error {
	switch {
	case l.Flags == flags:
		return nil
	case l.Flags^flags != uapi.MEDIA_LNK_FL_ENABLED:
		return errLinkFlags
	case l.Flags&uapi.MEDIA_LNK_FL_IMMUTABLE != 0:
		return errLinkImmutable
	case l.Flags&uapi.MEDIA_LNK_FL_DYNAMIC == 0 && l.Source.Pipelines+l.Sink.Pipelines > 0:
		return errLinkStreaming
	}
	l.Flags = flags
	return nil
}

// Connect adds a data link.
func (b *Board) Connect(source, sink *Pad, flags uapi.LinkFlags) {
	l := &Link{Source: source, Sink: sink, Flags: flags, initial: flags}
	b.Links = append(b.Links, l)
	source.Links = append(source.Links, l)
	sink.Links = append(sink.Links, l)
	source.Entity.Outgoing = append(source.Entity.Outgoing, l)
}
