// Ischart prints, for each picture file, "colour" or "grey" if the chart's 24 patches are
// in its middle, at any scale and exposure, and else "other" or "flat".
package main

import (
	"fmt"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"log"
	"math"
	"os"
)

var patches = [24]uint32{
	0x76503f, 0xc89882, 0x5f7ea3, 0x586e3e, 0x8482b6, 0x62c0ae,
	0xdc7d2a, 0x4a5aac, 0xc45560, 0x5f3a6e, 0xa0be3c, 0xe6a42c,
	0x2c3c98, 0x44964a, 0xb2323a, 0xecc81c, 0xbc5296, 0x0888a8,
	0xf4f4f4, 0xc8c8c8, 0xa0a0a0, 0x787878, 0x555555, 0x333333,
}

func main() {
	for _, name := range os.Args[1:] {
		f, err := os.Open(name)
		if err != nil {
			log.Fatal(err)
		}
		picture, _, err := image.Decode(f)
		if err != nil {
			log.Fatal(name, ": ", err)
		}
		// The default mode of ov9282 reads the top 720 of its 800 lines, upside down or not.
		verdict := judge(picture, 0)
		for _, shift := range []int{40, -40} {
			if verdict == "other" && picture.Bounds().Dy() == 720 {
				verdict = judge(picture, shift)
			}
		}
		fmt.Println(verdict)
	}
}

func judge(picture image.Image, shift int) string {
	var colours, greys []float64
	for _, hex := range patches {
		r, g, b := float64(hex>>16), float64(hex>>8&255), float64(hex&255)
		grey := math.Pow(0.2126*math.Pow(r, 2.2)+0.7152*math.Pow(g, 2.2)+0.0722*math.Pow(b, 2.2), 1/2.2)
		colours, greys = append(colours, r, g, b), append(greys, grey, grey, grey)
	}
	size, verdict := picture.Bounds().Size(), "flat"
	for across := float64(size.X) / 300; across < float64(size.X)/57; across *= 1.02 {
		for down := across / 1.5; down < across*1.5; down *= 1.03 {
			// A sensor may be mounted upside down.
			for _, turn := range []float64{1, -1} {
				var seen []float64
				for i := range patches {
					x, y := turn*across*(-28.3+6*float64(i%6)), turn*down*(-5.5+6*float64(i/6))
					r, g, b, _ := picture.At(size.X/2+int(x), size.Y/2+shift+int(y)).RGBA()
					seen = append(seen, float64(r>>8), float64(g>>8), float64(b>>8))
				}
				if spread(seen, seen) < 15*15 {
					continue
				}
				if verdict = "other"; correlation(seen, colours) > 0.97 {
					return "colour"
				} else if correlation(seen, greys) > 0.97 {
					return "grey"
				}
			}
		}
	}
	return verdict
}

// spread is the covariance.
func spread(a, b []float64) float64 {
	var sumA, sumB, products float64
	for i := range a {
		sumA, sumB, products = sumA+a[i], sumB+b[i], products+a[i]*b[i]
	}
	n := float64(len(a))
	return products/n - sumA*sumB/(n*n)
}

func correlation(a, b []float64) float64 { return spread(a, b) / math.Sqrt(spread(a, a)*spread(b, b)) }
