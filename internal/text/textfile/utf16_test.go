package textfile

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func TestUTF16BecomesUTF8HoweverItArrives(t *testing.T) {
	units := utf16.Encode([]rune(strings.Repeat("aé📷\n", 2000)))
	units = append(units, 0xd800, 'x', 0xdc00, 0xd800)
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		data, _ := binary.Append(nil, order, units)
		for _, r := range []io.Reader{strings.NewReader(string(data)), iotest.OneByteReader(strings.NewReader(string(data)))} {
			if err := iotest.TestReader(UTF8(r), []byte(string(utf16.Decode(units)))); err != nil {
				t.Errorf("%v: %.200v", order, err)
			}
		}
	}
}

func TestAStreamKeepsItsFailure(t *testing.T) {
	if _, err := io.ReadAll(UTF8(iotest.TimeoutReader(strings.NewReader("{")))); !errors.Is(err, iotest.ErrTimeout) {
		t.Error(err)
	}
	if _, err := io.ReadAll(UTF8(strings.NewReader("a\x00b"))); err == nil || !strings.Contains(err.Error(), "middle of a character") {
		t.Error(err)
	}
}
