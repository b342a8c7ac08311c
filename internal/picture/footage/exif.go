package footage

import (
	"bytes"
	"encoding/binary"
	"image"
)

// exifOrientation returns the orientation that a JPEG file asks for, or 0. Phones store a
// portrait on its side and say so here.
func exifOrientation(file []byte) int {
	const app1, startOfScan = 0xe1, 0xda
	rest, ok := bytes.CutPrefix(file, []byte{0xff, 0xd8})
	for ok && len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan {
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if end < 4 || end > len(rest) {
			break
		}
		if tiff, found := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); found && rest[1] == app1 {
			return tiffOrientation(tiff)
		}
		rest = rest[end:]
	}
	return 0
}

func tiffOrientation(tiff []byte) int {
	const orientationTag, entrySize = 0x112, 12
	if len(tiff) < 8 {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := int(order.Uint32(tiff[4:]))
	if directory+2 > len(tiff) {
		return 0
	}
	entries := tiff[directory+2:]
	for i := range min(int(order.Uint16(tiff[directory:])), len(entries)/entrySize) {
		if entry := entries[i*entrySize:]; order.Uint16(entry) == orientationTag {
			return int(order.Uint16(entry[8:]))
		}
	}
	return 0
}

// upright turns and mirrors a photograph as its Exif orientation, from 2 to 8, says.
func upright(photo *image.RGBA, orientation int) *image.RGBA {
	if orientation < 2 || orientation > 8 {
		return photo
	}
	transpose := orientation >= 5
	hflip := orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8
	vflip := orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7
	size := photo.Rect.Size()
	turned := image.NewRGBA(photo.Rect)
	if transpose {
		turned.Rect, turned.Stride = image.Rect(0, 0, size.Y, size.X), 4*size.Y
	}
	for y := range size.Y {
		for x := range size.X {
			toX, toY := x, y
			if hflip {
				toX = size.X - 1 - x
			}
			if vflip {
				toY = size.Y - 1 - y
			}
			if transpose {
				toX, toY = toY, toX
			}
			turned.SetRGBA(toX, toY, photo.RGBAAt(x, y))
		}
	}
	return turned
}
