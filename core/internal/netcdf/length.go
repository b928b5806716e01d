package netcdf

import (
	"bufio"
	"io"
)

// A header reads the big-endian fields of CDF-1, CDF-2 and CDF-5. After a fault it reads zeros.
type header struct {
	*bufio.Reader
	countSize int
	broken    bool
}

func (h *header) number(size int) (n int64) {
	for range size {
		b, err := h.ReadByte()
		n, h.broken = n<<8|int64(b), h.broken || err != nil
	}
	h.broken = h.broken || n < 0
	if h.broken {
		return 0
	}
	return n
}

func (h *header) count() int64 { return h.number(h.countSize) }

func padded(bytes int64) int64 { return (bytes + 3) &^ 3 }

func (h *header) skip(bytes int64) {
	_, err := h.Discard(int(padded(bytes)))
	h.broken = h.broken || err != nil
}

// list calls item for each entry of a tagged list, after its name.
func (h *header) list(item func()) {
	h.number(4)
	for n := h.count(); n > 0 && !h.broken; n-- {
		h.skip(h.count())
		item()
	}
}

func (h *header) typeSize() int64 {
	sizes := []int64{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8}
	return sizes[min(h.number(4), int64(len(sizes)-1))]
}

func (h *header) skipAttributes() { h.list(func() { h.skip(h.typeSize() * h.count()) }) }

// Length returns the bytes that a file's header promises, or 0 if it has no such header.
func Length(file io.Reader) (length int64) {
	h := &header{Reader: bufio.NewReader(file), countSize: 4}
	const magic = 'C'<<24 | 'D'<<16 | 'F'<<8
	offsetSize := 8
	switch h.number(4) {
	case magic | 1:
		offsetSize = 4
	case magic | 2:
	case magic | 5:
		h.countSize = 8
	default:
		return 0
	}
	records := h.count()
	var dimensions []int64
	h.list(func() { dimensions = append(dimensions, h.count()) })
	h.skipAttributes()
	var recordSize, recordEnd, recordVariables int64
	h.list(func() {
		size, inRecords := int64(1), false
		for n := h.count(); n > 0 && !h.broken; n-- {
			if id := h.count(); id >= int64(len(dimensions)) {
				h.broken = true
			} else {
				size, inRecords = size*max(dimensions[id], 1), inRecords || dimensions[id] == 0
			}
		}
		h.skipAttributes()
		size *= h.typeSize()
		h.count() // the stated size, which overflows for large variables
		end := h.number(offsetSize) + size
		if !inRecords {
			length = max(length, end)
			return
		}
		recordEnd = max(recordEnd, end)
		recordVariables++
		if recordVariables == 1 {
			recordSize = size // a lone record variable is not padded
		} else {
			recordSize = padded(recordSize) + padded(size)
		}
	})
	const streaming = 1<<32 - 1 // the count of records is not known
	if records > 0 && records != streaming {
		length = max(length, recordEnd+(records-1)*recordSize)
	}
	if h.broken {
		return 0
	}
	return length
}
