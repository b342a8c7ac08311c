package number

import (
	"strings"
	"testing"
)

func TestLeadingZerosCountAsDigits(t *testing.T) {
	for _, sign := range []string{"", "+", "-"} {
		longest := strings.Repeat("0", 29) + "7"
		if n, err := Parse(sign + longest); err != nil || n.String() != strings.Trim(sign, "+")+"7" {
			t.Errorf("%s%s gives %v, %v", sign, longest, n, err)
		}
		if n, err := Parse(sign + "0" + longest); err == nil {
			t.Errorf("%s0%s gives %v, though it has 31 digits", sign, longest, n)
		}
	}
}
