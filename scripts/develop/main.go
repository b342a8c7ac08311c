// Develop turns the demo's raw frame into a PNG of half its size:
//
//	develop WIDTH HEIGHT <frame.raw >picture.png
//
// The frame is SRGGB10 with a black level of 64.
package main

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"strings"
)

const black, white = 64, 1023

func main() {
	if err := develop(); err != nil {
		fmt.Fprintln(os.Stderr, "develop:", err)
		os.Exit(1)
	}
}

func develop() error {
	var width, height uint16
	if _, err := fmt.Sscan(strings.Join(os.Args[1:], " "), &width, &height); err != nil {
		return fmt.Errorf("give the frame's width and height: %w", err)
	}
	stride, codes := int(width), make([]uint16, int(width)*int(height))
	if err := binary.Read(os.Stdin, binary.LittleEndian, codes); err != nil {
		return fmt.Errorf("reading a frame of %dx%d: %w", width, height, err)
	}
	picture := image.NewRGBA(image.Rect(0, 0, int(width/2), int(height/2)))
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			cell := codes[2*y*stride+2*x:]
			picture.SetRGBA(x, y, color.RGBA{level(cell[0]), level((cell[1] + cell[stride]) / 2), level(cell[stride+1]), 255})
		}
	}
	return png.Encode(os.Stdout, picture)
}

func level(code uint16) uint8 {
	light := float64(min(max(code, black), white)-black) / (white - black)
	return uint8(255*math.Pow(light, 1/2.2) + 0.5)
}
