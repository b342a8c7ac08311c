package uevent

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

// Event is a device that has come or gone.
type Event struct {
	// Action is "add" or "remove".
	Action string
	// Properties are the kernel's, as NAME=value; udev adds UdevProperties.
	Properties, UdevProperties []string
}

func (e Event) property(name string) string {
	for _, property := range e.Properties {
		if value, ok := strings.CutPrefix(property, name+"="); ok {
			return value
		}
	}
	return ""
}

// kernelMessage lacks SEQNUM, which the kernel adds as it broadcasts.
func (e Event) kernelMessage() []byte {
	return terminated(slices.Concat([]string{e.Action + "@" + e.property("DEVPATH"), "ACTION=" + e.Action}, e.Properties))
}

// udevMessage is the event as udevd passes it on.
func (e Event) udevMessage(sequence uint64) []byte {
	properties := []string{"ACTION=" + e.Action, "SEQNUM=" + strconv.FormatUint(sequence, 10), "USEC_INITIALIZED=1"}
	for _, property := range e.Properties {
		if name, ok := strings.CutPrefix(property, "DEVNAME="); ok {
			property = "DEVNAME=/dev/" + name
		}
		properties = append(properties, property)
	}
	body := terminated(append(properties, e.UdevProperties...))

	// The fields that a monitor's socket filter reads are in network order.
	const headerSize, magic = 40, 0xfeedcafe
	header := make([]byte, headerSize)
	copy(header, "libudev")
	binary.BigEndian.PutUint32(header[8:], magic)
	binary.NativeEndian.PutUint32(header[12:], headerSize)
	binary.NativeEndian.PutUint32(header[16:], headerSize)
	binary.NativeEndian.PutUint32(header[20:], uint32(len(body)))
	binary.BigEndian.PutUint32(header[24:], murmur2([]byte(e.property("SUBSYSTEM"))))
	return append(header, body...)
}

func terminated(fields []string) []byte {
	return []byte(strings.Join(fields, "\x00") + "\x00")
}

func inSubsystem(message []byte, subsystems ...string) bool {
	return slices.ContainsFunc(subsystems, func(subsystem string) bool {
		return bytes.Contains(message, []byte("\x00SUBSYSTEM="+subsystem+"\x00"))
	})
}

// murmur2 is 32-bit MurmurHash2 with seed 0, by which monitors match a subsystem.
func murmur2(data []byte) uint32 {
	const m = 0x5bd1e995
	hash := uint32(len(data))
	for ; len(data) >= 4; data = data[4:] {
		k := binary.NativeEndian.Uint32(data) * m
		hash = hash*m ^ (k^k>>24)*m
	}
	if len(data) > 0 {
		var tail [4]byte
		copy(tail[:], data)
		hash = (hash ^ binary.LittleEndian.Uint32(tail[:])) * m
	}
	hash = (hash ^ hash>>13) * m
	return hash ^ hash>>15
}
