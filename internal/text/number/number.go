// Package number reads whole numbers as people write them.
package number

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

var pattern = regexp.MustCompile(`^[-+]?(0[xX][[:xdigit:]]{1,16}|\d{1,30}(\.\d{1,30})?([eE]\+?\d{1,2})?)$`)

// Parse admits 0x1f, 182_400_000 and 182.4e6. A leading zero does not mean octal.
func Parse(text string) (*big.Int, error) {
	digits := strings.ReplaceAll(text, "_", "")
	// The common case spares start-up the pattern's compilation.
	if plain, err := strconv.ParseInt(digits, 10, 64); err == nil && len(digits) <= 30 {
		return big.NewInt(plain), nil
	}
	var exact big.Rat
	if !pattern.MatchString(digits) {
		return nil, fmt.Errorf("%q is not a number", text)
	}
	if _, ok := exact.SetString(digits); !ok || !exact.IsInt() {
		return nil, fmt.Errorf("%q is not a whole number", text)
	}
	return exact.Num(), nil
}
