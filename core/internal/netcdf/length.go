package netcdf

import (
	"bufio"
	"io"
)

const (
	// magic starts a classic file, with the version in the last byte.
	magic = 'C'<<24 | 'D'<<16 | 'F'<<8
	// streaming is the count of records of a file that does not know it.
	streaming = 1<<32 - 1
	// wordBytes is the size of tags and types, and what names and values are padded to.
	wordBytes = 4
)

// typeBytes gives the size of each of netCDF's types, by its number.
var typeBytes = []int64{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8}

// A header reads the big-endian fields of CDF-1, CDF-2 and CDF-5, which come in this order:
//
//	magic, count of records, list of dimensions, list of attributes, list of variables
//
// After a fault it reads zeros.
type header struct {
	*bufio.Reader
	countBytes, offsetBytes int
	broken                  bool
}

// A variable is where some values lie. One that is in the records has so many bytes in each record.
type variable struct {
	offset, bytes int64
	inRecords     bool
}

// Length returns the bytes that a file's header promises, or 0 if it has no such header.
func Length(file io.Reader) int64 {
	h := &header{Reader: bufio.NewReader(file)}
	switch h.number(wordBytes) {
	case magic | 1:
		h.countBytes, h.offsetBytes = 4, 4
	case magic | 2:
		h.countBytes, h.offsetBytes = 4, 8
	case magic | 5:
		h.countBytes, h.offsetBytes = 8, 8
	default:
		return 0
	}
	records := h.count()
	var dimensions []int64
	h.list(func() { dimensions = append(dimensions, h.count()) })
	h.skipAttributes()
	var variables []variable
	h.list(func() { variables = append(variables, h.variable(dimensions)) })
	if h.broken {
		return 0
	}
	return endOfData(variables, records)
}

// endOfData returns where the last value lies. The fixed variables come first, and then the records, each of which
// has a part of every other variable.
func endOfData(variables []variable, records int64) (end int64) {
	var recordBytes, firstRecordEnd int64
	for _, v := range variables {
		if !v.inRecords {
			end = max(end, v.offset+v.bytes)
			continue
		}
		firstRecordEnd = max(firstRecordEnd, v.offset+v.bytes)
		if recordBytes == 0 {
			recordBytes = v.bytes // A lone variable in the records is not padded.
		} else {
			recordBytes = padded(recordBytes) + padded(v.bytes)
		}
	}
	if records > 0 && records != streaming {
		end = max(end, firstRecordEnd+(records-1)*recordBytes)
	}
	return end
}

// variable reads the entry of one, after its name. The dimension of the records has the length 0.
func (h *header) variable(dimensions []int64) (v variable) {
	values := int64(1)
	for left := h.count(); left > 0 && !h.broken; left-- {
		id := h.count()
		if id >= int64(len(dimensions)) {
			h.broken = true
			break
		}
		values *= max(dimensions[id], 1)
		v.inRecords = v.inRecords || dimensions[id] == 0
	}
	h.skipAttributes()
	v.bytes = values * h.typeSize()
	h.count() // This is the stated size, which overflows for large variables.
	v.offset = h.number(h.offsetBytes)
	return v
}

// list calls readEntry for each entry of a list, after its name.
func (h *header) list(readEntry func()) {
	h.number(wordBytes) // This is the list's tag.
	for left := h.count(); left > 0 && !h.broken; left-- {
		h.skip(h.count())
		readEntry()
	}
}

func (h *header) skipAttributes() {
	h.list(func() {
		size := h.typeSize()
		h.skip(size * h.count())
	})
}

func (h *header) typeSize() int64 {
	return typeBytes[min(h.number(wordBytes), int64(len(typeBytes)-1))]
}

func (h *header) count() int64 { return h.number(h.countBytes) }

func (h *header) number(bytes int) (n int64) {
	for range bytes {
		next, err := h.ReadByte()
		h.broken = h.broken || err != nil
		n = n<<8 | int64(next)
	}
	h.broken = h.broken || n < 0
	if h.broken {
		return 0
	}
	return n
}

func (h *header) skip(bytes int64) {
	_, err := h.Discard(int(padded(bytes)))
	h.broken = h.broken || err != nil
}

// padded rounds up to whole words.
func padded(bytes int64) int64 { return (bytes + wordBytes - 1) &^ (wordBytes - 1) }
