package output

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// errCutShort tells of a TIFF that points past its own end, or lacks a part.
var errCutShort = errors.New("a part of it did not reach the disk")

// checkWrittenTIFF makes sure that a TIFF and its sidecars are whole, since neither GDAL 3.13 nor rasterio reports
// a write that fails while the file is closed. It reads the directories of the file, and none of its cells.
func checkWrittenTIFF(path string, mayHaveHoles bool) error {
	hasHoles, err := inspectTIFF(path)
	switch {
	case err != nil:
		return err
	case hasHoles && !mayHaveHoles:
		return errCutShort
	case hasHoles:
		return checkRoom(filepath.Dir(path), "") // a block that failed looks like one that was left out
	}
	return checkRoom(filepath.Dir(path), path)
}

// The numbers of TIFF 6.0 and BigTIFF that lead to the blocks of a file.
const (
	bigTIFFVersion     = 43
	tagStripOffsets    = 273
	tagStripByteCounts = 279
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
)

// tiffTypeBytes gives the size of a value by the number of its type.
var tiffTypeBytes = map[uint64]uint64{
	1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8,
}

// A tiffFile is a chain of directories, one for each image or overview. A directory is a count of entries, the
// entries, and the offset of the next directory. An entry is a tag (2 bytes), a type (2 bytes), a count of values
// (a word), and a word that holds the values if they fit, and otherwise their offset.
type tiffFile struct {
	file       io.ReaderAt
	size       uint64
	order      binary.ByteOrder
	wordBytes  uint64 // 4, or 8 in BigTIFF
	countBytes uint64 // of a directory's count of entries: 2, or 8 in BigTIFF
	err        error  // the first failure, after which every number reads as 0
}

// A tiffArray is where the values of an entry lie.
type tiffArray struct{ offset, count, valueBytes uint64 }

// inspectTIFF fails unless all that the directories of a TIFF point to lies inside it.
// hasHoles tells that some block was never stored.
func inspectTIFF(path string) (hasHoles bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return false, err
	}
	t := &tiffFile{file: file, size: uint64(info.Size()), order: binary.LittleEndian, wordBytes: 4, countBytes: 2}
	const bigEndianMark = 'M'<<8 | 'M'
	if t.numberAt(0, 2) == bigEndianMark {
		t.order = binary.BigEndian
	}
	if t.numberAt(2, 2) == bigTIFFVersion {
		t.wordBytes = 8
		t.countBytes = 8
	}
	directory := t.numberAt(t.wordBytes, t.wordBytes) // the header is two words
	if directory == 0 {
		return false, errCutShort
	}
	for seen := map[uint64]bool{}; directory != 0 && !seen[directory]; {
		seen[directory] = true
		arrays, next := t.readDirectory(directory)
		offsets, lengths := arrays[tagTileOffsets], arrays[tagTileByteCounts]
		if offsets.count == 0 {
			offsets, lengths = arrays[tagStripOffsets], arrays[tagStripByteCounts]
		}
		if t.checkBlocks(offsets, lengths) {
			hasHoles = true
		}
		directory = next
	}
	return hasHoles, t.err
}

// readDirectory returns the arrays of a directory by their tags, and the offset of the next directory.
func (t *tiffFile) readDirectory(offset uint64) (arrays map[uint64]tiffArray, next uint64) {
	const tagAndTypeBytes = 4
	arrays = map[uint64]tiffArray{}
	entries := t.numberAt(offset, t.countBytes)
	entry := offset + t.countBytes
	for ; entries > 0 && t.err == nil; entries-- {
		array := tiffArray{
			offset:     entry + tagAndTypeBytes + t.wordBytes,
			count:      t.numberAt(entry+tagAndTypeBytes, t.wordBytes),
			valueBytes: tiffTypeBytes[t.numberAt(entry+2, 2)],
		}
		if array.count*array.valueBytes > t.wordBytes {
			array.offset = t.numberAt(array.offset, t.wordBytes)
		}
		t.requireInside(array.offset, array.count*array.valueBytes)
		arrays[t.numberAt(entry, 2)] = array
		entry += tagAndTypeBytes + 2*t.wordBytes
	}
	return arrays, t.numberAt(entry, t.wordBytes)
}

// checkBlocks requires that every block lies inside the file, and tells whether one is missing.
func (t *tiffFile) checkBlocks(offsets, lengths tiffArray) (hasHoles bool) {
	if offsets.count == 0 || offsets.count != lengths.count {
		t.err = errCutShort
	}
	nextOffset := t.values(offsets)
	nextLength := t.values(lengths)
	for block := uint64(0); block < offsets.count && t.err == nil; block++ {
		offset := nextOffset()
		length := nextLength()
		t.requireInside(offset, length)
		if offset == 0 || length == 0 {
			hasHoles = true
		}
	}
	return hasHoles
}

func (t *tiffFile) requireInside(offset, length uint64) {
	if offset > t.size || length > t.size-offset {
		t.err = errCutShort
	}
}

// values returns a function that reads the values of an array one after the other.
func (t *tiffFile) values(array tiffArray) func() uint64 {
	reader := bufio.NewReader(io.NewSectionReader(t.file, int64(array.offset), int64(array.count*array.valueBytes)))
	buffer := make([]byte, array.valueBytes)
	return func() uint64 { return t.number(reader, buffer) }
}

func (t *tiffFile) numberAt(offset, bytes uint64) uint64 {
	return t.number(io.NewSectionReader(t.file, int64(offset), int64(bytes)), make([]byte, bytes))
}

// number reads an unsigned number that is as long as the buffer.
func (t *tiffFile) number(reader io.Reader, buffer []byte) uint64 {
	if t.err != nil {
		return 0
	}
	if _, err := io.ReadFull(reader, buffer); err == nil {
		switch len(buffer) {
		case 2:
			return uint64(t.order.Uint16(buffer))
		case 4:
			return uint64(t.order.Uint32(buffer))
		case 8:
			return t.order.Uint64(buffer)
		}
	}
	t.err = errCutShort
	return 0
}
