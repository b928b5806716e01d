package raster

import (
	"unsafe"

	"github.com/demshep/demshep/core/internal/kernel"
)

// An Array is a window's cells in memory that the caller owns and keeps alive.
type Array struct {
	Window
	Type Type
	Data unsafe.Pointer // the window's first cell, aligned for its type
	// The distances in bytes to the next column and the next row. They may be negative.
	ColumnStride, RowStride int
}

// Array views the block's data.
func (b Block) Array() Array {
	return Array{
		Window:       b.Window,
		Type:         b.Type,
		Data:         unsafe.Pointer(unsafe.SliceData(b.Data)),
		ColumnStride: b.Type.Size(),
		RowStride:    b.Width * b.Type.Size(),
	}
}

// Part views the cells of r, which must lie inside the array and not be empty.
func Part(a Array, r Rect) Array {
	a.Data = unsafe.Add(a.Data, (r.X-a.X)*a.ColumnStride+(r.Y-a.Y)*a.RowStride)
	a.Window = Window(r)
	return a
}

// Flipped views an array with its columns, its rows or both in reverse.
func Flipped(a Array, columns, rows bool) Array {
	if columns {
		a.Data = unsafe.Add(a.Data, (a.Width-1)*a.ColumnStride)
		a.ColumnStride = -a.ColumnStride
	}
	if rows {
		a.Data = unsafe.Add(a.Data, (a.Height-1)*a.RowStride)
		a.RowStride = -a.RowStride
	}
	return a
}

// PackedRows tells whether the cells of a row follow each other in memory.
func PackedRows(a Array) bool { return a.ColumnStride == a.Type.Size() }

// Row returns row j of an array with packed rows of T.
func Row[T Number](a Array, j int) []T {
	return unsafe.Slice((*T)(unsafe.Add(a.Data, j*a.RowStride)), a.Width)
}

// Copy converts the cells of src to those of dst, which is as large. Values must fit.
func Copy(dst, src Array) {
	byTargetType := [...]func(dst, src Array){
		Float32: copyInto[float32], Float64: copyInto[float64], Byte: copyInto[uint8], Int8: copyInto[int8],
		UInt16: copyInto[uint16], Int16: copyInto[int16], UInt32: copyInto[uint32], Int32: copyInto[int32],
		UInt64: copyInto[uint64], Int64: copyInto[int64],
	}
	byTargetType[dst.Type](dst, src)
}

// copyInto is Copy for a target whose cells are D.
func copyInto[D Number](dst, src Array) {
	if dst.Type == Byte && src.Type == Float32 && PackedRows(dst) && PackedRows(src) {
		// A hillshade takes little else than this conversion, so it has a kernel.
		for j := range dst.Height {
			kernel.ToBytes(Row[uint8](dst, j), Row[float32](src, j))
		}
		return
	}
	if dst.Type == src.Type && PackedRows(dst) && PackedRows(src) {
		for j := range dst.Height {
			copy(Row[D](dst, j), Row[D](src, j))
		}
		return
	}
	bySourceType := [...]func(dst, src Array){
		Float32: convert[D, float32], Float64: convert[D, float64], Byte: convert[D, uint8], Int8: convert[D, int8],
		UInt16: convert[D, uint16], Int16: convert[D, int16], UInt32: convert[D, uint32], Int32: convert[D, int32],
		UInt64: convert[D, uint64], Int64: convert[D, int64],
	}
	bySourceType[src.Type](dst, src)
}

// convert is Copy from cells that are S to cells that are D.
func convert[D, S Number](dst, src Array) {
	for j := range dst.Height {
		if PackedRows(dst) && PackedRows(src) {
			to := Row[D](dst, j)
			for i, v := range Row[S](src, j)[:len(to)] {
				to[i] = D(v)
			}
			continue
		}
		to := unsafe.Add(dst.Data, j*dst.RowStride)
		from := unsafe.Add(src.Data, j*src.RowStride)
		for i := range dst.Width {
			value := *(*S)(unsafe.Add(from, i*src.ColumnStride))
			*(*D)(unsafe.Add(to, i*dst.ColumnStride)) = D(value)
		}
	}
}
