package output

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"testing"
)

// smallTIFF returns a file of three tiles, with the directory first, as GDAL writes it. The middle tile has
// middleBytes, and the others 10.
func smallTIFF(order binary.AppendByteOrder, big bool, middleBytes uint64) []byte {
	const long, long8, classicVersion = 4, 16, 42
	word := func(b []byte, v uint64) []byte { return order.AppendUint32(b, uint32(v)) }
	file := order.AppendUint16(nil, 'I'<<8|'I')
	if order == binary.BigEndian {
		file = []byte("MM")
	}
	kind, wordBytes := uint16(long), uint64(4)
	if big {
		word, kind, wordBytes = order.AppendUint64, long8, 8
		file = order.AppendUint16(order.AppendUint16(order.AppendUint16(file, bigTIFFVersion), 8), 0)
		file = word(word(file, 16), 2)
	} else {
		file = order.AppendUint16(word(order.AppendUint16(file, classicVersion), 8), 2)
	}
	arrays := uint64(len(file)) + 2*(4+2*wordBytes) + wordBytes
	for i, tag := range []uint16{tagTileOffsets, tagTileByteCounts} {
		file = order.AppendUint16(order.AppendUint16(file, tag), kind)
		file = word(word(file, 3), arrays+uint64(i)*3*wordBytes)
	}
	cells := arrays + 6*wordBytes
	for _, v := range []uint64{0, cells, cells + 10, cells + 10 + middleBytes, 10, middleBytes, 10} {
		file = word(file, v)
	}
	return append(file, make([]byte, 20+middleBytes)...)
}

func checkBytes(t *testing.T, content []byte, mayHaveHoles bool) error {
	path := filepath.Join(t.TempDir(), "a.tif")
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	err := checkWrittenTIFF(path, mayHaveHoles)
	if after, _ := os.ReadFile(path); string(after) != string(content) {
		t.Error("the check changed the file")
	}
	return err
}

func TestATIFFIsWholeOnlyWithItsLastByte(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, big := range []bool{false, true} {
			whole := smallTIFF(order, big, 10)
			for length := range len(whole) + 1 {
				if err := checkBytes(t, whole[:length], false); (err == nil) != (length == len(whole)) {
					t.Errorf("%v, BigTIFF %v, %d of %d bytes: got %v", order, big, length, len(whole), err)
				}
			}
		}
	}
}

func TestOnlyASparseTIFFMayLackABlock(t *testing.T) {
	holed := smallTIFF(binary.LittleEndian, false, 0)
	if checkBytes(t, holed, false) == nil {
		t.Error("a missing block went unnoticed")
	}
	if err := checkBytes(t, holed, true); err != nil {
		t.Error(err)
	}
}
