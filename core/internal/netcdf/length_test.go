package netcdf

import (
	"bytes"
	"encoding/binary"
	"testing"
)

// A CDF-1 header with 3 records, a fixed variable of 5 doubles at byte 200, and
// record variables of 5 shorts at 240 and of one int at 252.
var fields = []uint32{
	'C'<<24 | 'D'<<16 | 'F'<<8 | 1, 3,
	10, 2, 1, 't' << 24, 0, 1, 'x' << 24, 5,
	12, 1, 1, 'a' << 24, 2, 5, 0, 0,
	11, 3,
	1, 'x' << 24, 1, 1, 0, 0, 6, 40, 200,
	1, 'z' << 24, 2, 0, 1, 0, 0, 3, 12, 240,
	1, 't' << 24, 1, 0, 0, 0, 4, 4, 252,
}

func TestLengthCountsFixedAndRecordVariables(t *testing.T) {
	text, err := binary.Append(nil, binary.BigEndian, fields)
	if got := Length(bytes.NewReader(text)); err != nil || got != 240+3*16 {
		t.Errorf("got %d, %v", got, err)
	}
	for cut := range text {
		if got := Length(bytes.NewReader(text[:cut])); got != 0 {
			t.Fatalf("a header cut at %d promises %d", cut, got)
		}
	}
}

func FuzzLength(f *testing.F) {
	whole, _ := binary.Append(nil, binary.BigEndian, fields)
	f.Add(whole)
	f.Add(append([]byte("CDF\x05"), whole[4:]...))
	f.Fuzz(func(t *testing.T, file []byte) {
		length := Length(bytes.NewReader(file))
		if length < 0 || length > 0 && !bytes.HasPrefix(file, []byte("CDF")) {
			t.Errorf("it promises %d bytes", length)
		}
	})
}
