package importer

import (
	"iter"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/uapi"
)

// largest is the greatest width or height that models take by default.
const largest = 16384

// isReal tells a code that describes data from one that a driver puts in for none.
func isReal(code uapi.BusCode) bool {
	return code != 0 && code != uapi.MEDIA_BUS_FMT_FIXED && code != uapi.MEDIA_BUS_FMT_METADATA_FIXED
}

func isMetadata(code uapi.BusCode) bool {
	info, _ := code.Info()
	return info.Family == uapi.FamilyMeta || code == dump.SensorData
}

func sizeOf(f devices.Format) uapi.Area { return devices.Size(uapi.MbusFramefmt(f)) }

func sizeOfRect(r uapi.Rect) uapi.Area { return uapi.Area{Width: r.Width, Height: r.Height} }

func hasSize(f devices.Format) bool {
	return min(f.Width, f.Height) > 0 && max(f.Width, f.Height) <= largest
}

// isUsable tells a format that frames can have.
func isUsable(f devices.Format) bool { return isReal(f.Code) && hasSize(f) }

// asDefault makes a dump's format one that a driver would choose.
func asDefault(f devices.Format) devices.Format {
	if f.Field == uapi.V4L2_FIELD_ANY || f.Field > uapi.V4L2_FIELD_INTERLACED_BT {
		f.Field = uapi.V4L2_FIELD_NONE
	}
	return devices.Format((&devices.FormatRules{Format: f, Size: devices.SizeLimits{Max: sizeOf(f)}}).Adjust(uapi.MbusFramefmt(f)))
}

// streams visits every stream that has a format, those of sink pads first.
func streams(e *dump.Entity) iter.Seq2[devices.Stream, *dump.Stream] {
	return func(yield func(devices.Stream, *dump.Stream) bool) {
		for _, sinks := range [...]bool{true, false} {
			for i, pad := range e.Pads {
				for j := range pad.Streams {
					if s := &pad.Streams[j]; pad.IsSink() == sinks && !yield(devices.Stream{Pad: uint32(i), ID: s.ID}, s) {
						return
					}
				}
			}
		}
	}
}

func anyStream(e *dump.Entity, test func(*dump.Stream) bool) bool {
	for _, s := range streams(e) {
		if test(s) {
			return true
		}
	}
	return false
}

// kin lists the codes that hardware with one code mostly has too: the other depths of a raw
// one, and the other orders of the rest.
func kin(code uapi.BusCode) []uapi.BusCode {
	own, _ := code.Info()
	_, ownBus, _ := strings.Cut(own.Name, "_")
	return slices.DeleteFunc(uapi.BusCodes(), func(other uapi.BusCode) bool {
		info, _ := other.Info()
		_, bus, _ := strings.Cut(info.Name, "_")
		switch {
		case other == code || info.Family != own.Family:
			return true
		case own.Family == uapi.FamilyBayer || own.Family == uapi.FamilyMono:
			return info.Order != own.Order || !slices.Contains([]string{"1X8", "1X10", "1X12"}, bus)
		}
		return own.Family != uapi.FamilyYUV && own.Family != uapi.FamilyRGB || bus != ownBus || info.Bits != own.Bits
	})
}

func (im *Importer) findOddCodes() {
	usual := devices.SerialCodes()
	for _, e := range im.dump.Entities {
		for _, s := range streams(e) {
			if !slices.Contains(usual, s.Format.Code) && isReal(s.Format.Code) {
				im.oddCodes = slices.Concat(im.oddCodes, []uapi.BusCode{s.Format.Code}, kin(s.Format.Code))
			}
		}
	}
	slices.Sort(im.oddCodes)
	im.oddCodes = slices.Compact(im.oddCodes)
}

// rules lets an entity take whatever any pad of the board has, so that a mismatch
// can be mended from either side.
func (im *Importer) rules(e *dump.Entity) (r devices.FormatRules) {
	if image := imageOf(e); isUsable(image) {
		r.Format = asDefault(image)
	}
	for _, code := range im.oddCodes {
		if code != r.Format.Code {
			r.MoreCodes = append(r.MoreCodes, code)
		}
	}
	return r
}

// fields lists the board's field orders, or nothing if it is all progressive.
func (im *Importer) fields() []uapi.Field {
	fields := []uapi.Field{uapi.V4L2_FIELD_NONE}
	for _, e := range im.dump.Entities {
		for _, s := range streams(e) {
			if f := asDefault(s.Format).Field; !slices.Contains(fields, f) {
				fields = append(fields, f)
			}
		}
	}
	if len(fields) == 1 {
		return nil
	}
	return fields
}
