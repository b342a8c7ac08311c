package chardev

import (
	"fmt"
)

// Number is a device number.
type Number struct{ Major, Minor uint32 }

// String gives a number as sysfs does.
func (n Number) String() string { return fmt.Sprintf("%d:%d", n.Major, n.Minor) }

// ParseNumber is the reverse of String. It ignores what follows the number.
func ParseNumber(text string) (n Number, err error) {
	_, err = fmt.Sscanf(text, "%d:%d", &n.Major, &n.Minor)
	return n, err
}
