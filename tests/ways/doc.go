// Package ways tests `vsubdevd run` and `vsubdevd serve` themselves, with real
// tools and with the small clients in testdata.
package ways
