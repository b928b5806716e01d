package pcidsk

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"
)

// tiledLength is where the files below end: their tiles start at sector 10, and take a block and 100 bytes.
const tiledLength = 9*sectorBytes + segmentHeaderBytes + 8192 + 100

// tiled returns the start of a file whose header counts 1000 sectors, and whose tiles lie in segment 2.
func tiled(name string, directory []byte) []byte {
	file := bytes.Repeat([]byte(" "), 9*sectorBytes)
	copy(file, fmt.Sprintf("PCIDSK  %24d", 1000))
	copy(file[firstTableSector.at:], fmt.Sprintf("%16d%8d", 2, 1))
	copy(file[sectorBytes:], fmt.Sprintf("A182%-8s%11d%9dA182TileData%11d%9d", name, 3, 7, 10, 990))
	copy(file[2*sectorBytes+segmentHeaderBytes:], directory)
	return file
}

func withBinaryDirectory() []byte {
	directory := make([]byte, directoryHeaderBytes)
	copy(directory, "VERSION  1\x01\x00\x00\x00\x00\x20\x00\x00") // one layer, in blocks of 8192 bytes
	for _, value := range []any{
		uint16(liveLayer), uint32(0), uint32(3), uint64(8192 + 100), [38 + 18]byte{},
		uint16(2), uint32(0), uint16(2), uint32(1), uint16(2), uint32(2),
	} {
		directory, _ = binary.Append(directory, binary.LittleEndian, value)
	}
	return tiled("TileDir", directory)
}

func withTextDirectory() []byte {
	directory := fmt.Sprintf("VERSION  1%8d%8d%486s", 1, 3, "")
	for block, next := range []int{1, 2, -1} {
		directory += fmt.Sprintf("%4d%8d%8d%8d", 2, block, 0, next)
	}
	directory += fmt.Sprintf("%4d%8d%12d", liveLayer, 0, 8192+100)
	return tiled("SysBMDir", []byte(directory))
}

func TestATiledFileEndsWithItsLastTile(t *testing.T) {
	for _, file := range [][]byte{withBinaryDirectory(), withTextDirectory()} {
		if got := Length(bytes.NewReader(file)); got != tiledLength {
			t.Errorf("the length is %d, want %d", got, tiledLength)
		}
	}
}

func FuzzLength(f *testing.F) {
	f.Add(withBinaryDirectory())
	f.Add(withTextDirectory())
	f.Add([]byte("II*\x00"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if length := Length(bytes.NewReader(file)); length != 0 && !bytes.HasPrefix(file, []byte("PCIDSK")) {
			t.Errorf("a file of another format has the length %d", length)
		}
	})
}
