package uapi

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

const sizePattern = `(\d+)\s*[xX×]\s*(\d+)`

var (
	areaSyntax  = regexp.MustCompile(`^\s*` + sizePattern + `\s*$`)
	rectSyntax  = regexp.MustCompile(`^\s*(?:\(\s*(-?\d+)\s*,\s*(-?\d+)\s*\)\s*/\s*)?` + sizePattern + `\s*$`)
	fractSyntax = regexp.MustCompile(`^\s*(\d+)\s*/\s*(\d+)\s*$`)
)

// String returns the rectangle as media-ctl writes it: "(8,8)/3280x2464".
func (r Rect) String() string { return fmt.Sprintf("(%d,%d)/%dx%d", r.Left, r.Top, r.Width, r.Height) }

// MarshalText returns String as bytes.
func (r Rect) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads "(8,8)/3280x2464", or "3280x2464" for one at the origin.
func (r *Rect) UnmarshalText(text []byte) error {
	m := rectSyntax.FindStringSubmatch(string(text))
	if m == nil {
		return fmt.Errorf("bad rectangle %q: want (LEFT,TOP)/WIDTHxHEIGHT or WIDTHxHEIGHT, such as (8,8)/3280x2464", text)
	}
	var v Rect
	if err := cmp.Or(number(&v.Left, m[1]), number(&v.Top, m[2]), number(&v.Width, m[3]), number(&v.Height, m[4])); err != nil {
		return fmt.Errorf("bad rectangle %q: %w", text, err)
	}
	*r = v
	return nil
}

// String returns the size as "1920x1080".
func (a Area) String() string { return fmt.Sprintf("%dx%d", a.Width, a.Height) }

// MarshalText returns String as bytes.
func (a Area) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads "1920x1080".
func (a *Area) UnmarshalText(text []byte) error {
	m := areaSyntax.FindStringSubmatch(string(text))
	if m == nil {
		return fmt.Errorf("bad size %q: want WIDTHxHEIGHT, such as 1920x1080", text)
	}
	var v Area
	if err := cmp.Or(number(&v.Width, m[1]), number(&v.Height, m[2])); err != nil {
		return fmt.Errorf("bad size %q: %w", text, err)
	}
	*a = v
	return nil
}

// String returns the fraction as "1/30".
func (f Fract) String() string { return fmt.Sprintf("%d/%d", f.Numerator, f.Denominator) }

// MarshalText returns String as bytes.
func (f Fract) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads "1/30". The denominator may be zero only in "0/0", which
// is how drivers say that they have no value.
func (f *Fract) UnmarshalText(text []byte) error {
	m := fractSyntax.FindStringSubmatch(string(text))
	if m == nil {
		return fmt.Errorf("bad fraction %q: want NUMERATOR/DENOMINATOR, such as 1/30", text)
	}
	var v Fract
	err := cmp.Or(number(&v.Numerator, m[1]), number(&v.Denominator, m[2]))
	if err == nil && v.Denominator == 0 && v.Numerator != 0 {
		err = errors.New("the denominator is zero")
	}
	if err != nil {
		return fmt.Errorf("bad fraction %q: %w", text, err)
	}
	*f = v
	return nil
}

// number stores digits that a pattern matched. A part that was left out is zero.
func number[T int32 | uint32](dst *T, digits string) error {
	if digits == "" {
		return nil
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || int64(T(n)) != n {
		return fmt.Errorf("%s does not fit in 32 bits", digits)
	}
	*dst = T(n)
	return nil
}
