package differential

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/tests/differential/tape"
	"github.com/vsubdev/vsubdev/uapi"
)

// accepted recognises the differences that docs/parity.md lists under these
// names. The reasons are there.
var accepted = map[string]func(*pair, mismatch) bool{
	"version": func(_ *pair, m mismatch) bool {
		return m.in("Version", "MediaVersion", "DriverVersion") && m.written() && !m.ours.isZero()
	},
	"device-number": func(_ *pair, m mismatch) bool {
		return m.in("Dev.Major", "Dev.Minor", "Interfaces[].Devnode.Major", "Interfaces[].Devnode.Minor") && m.written()
	},
	"timestamp": func(_ *pair, m mismatch) bool {
		return m.in("Timestamp.Sec") && m.written() && !m.driver.isZero() && !m.ours.isZero() ||
			m.in("Timestamp.Nsec") && m.ours.number() < 1e9 || m.in("Timestamp.Usec") && m.ours.number() < 1e6
	},
	"early-frame": func(p *pair, m mismatch) bool {
		if p.Request != uapi.VIDIOC_QBUF || !p.errnos(0, 0) || !m.in("Flags", "Bytesused", "Field", "Sequence", "Timestamp.Sec") {
			return false
		}
		b := returned[uapi.Buffer](p.driver)
		return b.Flags&uapi.V4L2_BUF_FLAG_DONE != 0 || b.Timestamp.Sec != 0 || b.Bytesused != 0 || b.Sequence != 0
	},
	"lost-frames": func(p *pair, m mismatch) bool {
		return p.paced && p.Node.Class == tape.Video && m.in("Sequence") && m.ours.number() > m.driver.number() &&
			returned[uapi.Buffer](p.driver).Timestamp.Sec != 0
	},
	"garbage-field": func(_ *pair, m mismatch) bool {
		return m.in("Format.Field", "Fmt.Field") &&
			m.driver.number() > uint64(uapi.V4L2_FIELD_INTERLACED_BT) && m.ours.number() == uint64(uapi.V4L2_FIELD_NONE)
	},
	"garbage-flags": func(_ *pair, m mismatch) bool { return m.in("Format.Flags", "Fmt.Flags") && m.ours.isZero() },
	"garbage-route": func(_ *pair, m mismatch) bool {
		return m.in("Routes[].Flags") && m.ours.number() == m.driver.number()&uint64(uapi.V4L2_SUBDEV_ROUTE_FL_ACTIVE) ||
			strings.HasPrefix(m.field, "Routes[].Reserved") && m.ours.isZero()
	},
	"code-zero": func(p *pair, m mismatch) bool {
		if p.Request == uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE {
			return sent[uapi.SubdevFrameSizeEnum](p).Code == 0 && (p.errnos(0, unix.EINVAL) || p.errnos(unix.EFAULT, unix.EINVAL) && p.readOnly())
		}
		return m.in("Format.Code") && m.driver.isZero() && m.ours.number() == uint64(uapi.MEDIA_BUS_FMT_RGB888_1X24)
	},
	"bus-info-tail": func(_ *pair, m mismatch) bool {
		return m.in("BusInfo") && v4l2.String(m.driver.bytes) == string(bytes.TrimRight(m.ours.bytes, "\x00"))
	},
	"mmap-offset": func(p *pair, m mismatch) bool {
		const offset = 1<<32 - 1
		return m.in("M") && returned[uapi.Buffer](p.driver).Memory == uapi.V4L2_MEMORY_MMAP &&
			(m.driver.number()^m.ours.number())&^offset == 0 && m.ours.number()%4096 == 0
	},
	"mmap-unchecked": func(p *pair, _ mismatch) bool {
		return p.Kind == tape.Map && !p.strict && p.errnos(unix.EINVAL, 0)
	},
	"no-mmap": func(p *pair, m mismatch) bool {
		const lacking = uint64(uapi.V4L2_BUF_CAP_SUPPORTS_MMAP | uapi.V4L2_BUF_CAP_SUPPORTS_DMABUF)
		switch p.Request {
		case uapi.VIDIOC_REQBUFS, uapi.VIDIOC_CREATE_BUFS:
			return p.served && m.in("Capabilities") && m.ours.number() == m.driver.number()&^lacking
		case uapi.VIDIOC_EXPBUF:
			return p.served && (p.errnos(unix.EINVAL, unix.ENOTTY) || p.errnos(unix.EBUSY, unix.ENOTTY))
		}
		return false
	},
	"early-fault": func(p *pair, _ mismatch) bool {
		return !p.served && p.Node.Class == tape.Media && p.Request.Writes() && !p.writable() && !p.readOnly() && p.errnos(unix.ENOTTY, unix.EFAULT)
	},
	"write-order": func(p *pair, m mismatch) bool {
		if p.Request == uapi.MEDIA_IOC_G_TOPOLOGY && p.errnos(unix.ENOSPC, unix.EFAULT) {
			return p.readOnly()
		}
		hasPointers := len(p.Memory) > 1 || p.Request == uapi.MEDIA_IOC_G_TOPOLOGY
		return hasPointers && !m.in("errno") && p.errnos(unix.EFAULT, unix.EFAULT) && (m.untouchedBy(m.driver) || m.untouchedBy(m.ours))
	},
}

// ofSensors holds the differences that are accepted only of the sensors that name them.
var ofSensors = map[string]func(*pair, mismatch) bool{
	"left-unset": func(_ *pair, m mismatch) bool {
		return m.in("Format.Colorspace", "Format.YCbCrEnc", "Format.Quantization", "Format.XferFunc") && m.untouchedBy(m.driver) && m.ours.isZero()
	},
	"try-format": func(p *pair, _ mismatch) bool {
		return p.Request == uapi.VIDIOC_SUBDEV_G_FMT && sent[uapi.SubdevFormat](p).Which == uapi.V4L2_SUBDEV_FORMAT_TRY
	},
	"try-crop": func(p *pair, _ mismatch) bool {
		// Both arguments start with "which".
		selects := []uapi.Request{uapi.VIDIOC_SUBDEV_G_SELECTION, uapi.VIDIOC_SUBDEV_S_SELECTION, uapi.VIDIOC_SUBDEV_G_CROP, uapi.VIDIOC_SUBDEV_S_CROP}
		return slices.Contains(selects, p.Request) && sent[uapi.SubdevCrop](p).Which == uapi.V4L2_SUBDEV_FORMAT_TRY
	},
	"cluster-index": func(p *pair, m mismatch) bool { return m.in("ErrorIdx") && p.errnos(0, 0) },
	"exposure-default": func(p *pair, m mismatch) bool {
		return m.in("DefaultValue") && returned[uapi.QueryExtCtrl](p.driver).ID == uapi.V4L2_CID_EXPOSURE
	},
	"set-bounds": func(p *pair, _ mismatch) bool {
		return p.Request == uapi.VIDIOC_SUBDEV_S_SELECTION && p.errnos(0, unix.EINVAL) && sent[uapi.SubdevSelection](p).Target != uapi.V4L2_SEL_TGT_CROP
	},
	"any-code": func(p *pair, _ mismatch) bool {
		return p.Request == uapi.VIDIOC_SUBDEV_ENUM_FRAME_SIZE && p.errnos(0, unix.EINVAL) && !slices.Contains(p.codes, sent[uapi.SubdevFrameSizeEnum](p).Code)
	},
	"any-field": func(_ *pair, m mismatch) bool {
		return m.in("Format.Field") && m.ours.number() == uint64(uapi.V4L2_FIELD_NONE)
	},
	"intervals": func(p *pair, _ mismatch) bool {
		return p.Request == uapi.VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL || p.Request == uapi.VIDIOC_SUBDEV_G_FRAME_INTERVAL
	},
}

// accepts returns the name of an accepted difference, or nothing.
func accepts(p *pair, m mismatch) string {
	for name, is := range accepted {
		if is(p, m) {
			return name
		}
	}
	for _, name := range p.tolerated {
		if ofSensors[name](p, m) {
			return name
		}
	}
	return ""
}

func (m mismatch) in(fields ...string) bool { return slices.Contains(fields, m.field) }

// written tells that neither side left the client's garbage in the field.
func (m mismatch) written() bool {
	return m.sent.isZero() || !m.untouchedBy(m.driver) && !m.untouchedBy(m.ours)
}

func (m mismatch) untouchedBy(answer value) bool { return bytes.Equal(m.sent.bytes, answer.bytes) }

func (p *pair) errnos(driver, ours unix.Errno) bool {
	return p.driver.Answer.Errno == driver && p.ours.Answer.Errno == ours
}

// writable and readOnly tell what the ioctl's argument points to.
func (p *pair) writable() bool { return p.Argument == tape.Arena+tape.Margin }
func (p *pair) readOnly() bool { return p.Argument == tape.ReadOnly+tape.Margin }

func sent[T any](p *pair) T { return tape.View[T](p.Memory[0].Data)[0] }

func returned[T any](s *tape.Step) T { return tape.View[T](s.After(0))[0] }
