package core

import "unsafe"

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
	return Array{b.Window, b.Type, unsafe.Pointer(unsafe.SliceData(b.Data)), b.Type.Size(), b.Width * b.Type.Size()}
}

// part views the cells of w, which must lie inside the array and not be empty.
func (a Array) part(w Window) Array {
	a.Data = unsafe.Add(a.Data, (w.X-a.X)*a.ColumnStride+(w.Y-a.Y)*a.RowStride)
	a.Window = w
	return a
}

func (a Array) packedRows() bool { return a.ColumnStride == a.Type.Size() }

// rowOf returns row j of an array with packed rows of T.
func rowOf[T number](a Array, j int) []T {
	return unsafe.Slice((*T)(unsafe.Add(a.Data, j*a.RowStride)), a.Width)
}

// copyArray converts the cells of src to those of dst, which is as large. Values must fit.
func copyArray(dst, src Array) {
	[...]func(dst, src Array){
		Float32: copyInto[float32], Float64: copyInto[float64], Byte: copyInto[uint8], Int8: copyInto[int8],
		UInt16: copyInto[uint16], Int16: copyInto[int16], UInt32: copyInto[uint32], Int32: copyInto[int32],
		UInt64: copyInto[uint64], Int64: copyInto[int64],
	}[dst.Type](dst, src)
}

func copyInto[D number](dst, src Array) {
	if dst.Type == src.Type && dst.packedRows() && src.packedRows() {
		for j := range dst.Height {
			copy(rowOf[D](dst, j), rowOf[D](src, j))
		}
		return
	}
	[...]func(dst, src Array){
		Float32: convert[D, float32], Float64: convert[D, float64], Byte: convert[D, uint8], Int8: convert[D, int8],
		UInt16: convert[D, uint16], Int16: convert[D, int16], UInt32: convert[D, uint32], Int32: convert[D, int32],
		UInt64: convert[D, uint64], Int64: convert[D, int64],
	}[src.Type](dst, src)
}

func convert[D, S number](dst, src Array) {
	for j := range dst.Height {
		to, from := unsafe.Add(dst.Data, j*dst.RowStride), unsafe.Add(src.Data, j*src.RowStride)
		for i := range dst.Width {
			*(*D)(unsafe.Add(to, i*dst.ColumnStride)) = D(*(*S)(unsafe.Add(from, i*src.ColumnStride)))
		}
	}
}

// An ArraySource is a [Source] in memory. Any number of jobs may read it at once.
type ArraySource struct {
	info          Info
	values, voids []Array
}

// NewArraySource reads the raster that info describes from arrays, without
// copying them. They do not overlap, and need only cover what the job will
// read (see [Plan.Needs]). voids is empty, or has for each of values a Byte
// array that is not 0 at a void, as numpy's masks are. The Type and Masked of
// info are taken from the arrays.
func NewArraySource(info Info, values, voids []Array) (*ArraySource, error) {
	if len(voids) != 0 && len(voids) != len(values) {
		return nil, Errorf(CodeUsage, "there are %d arrays of heights but %d masks; give one for each, or none", len(values), len(voids))
	}
	for i, a := range values {
		if !a.Type.known() || a.Type != values[0].Type || a.Data == nil || a.empty() {
			return nil, Errorf(CodeUsage, "the heights must be arrays of one known type, with at least one cell")
		}
		if len(voids) != 0 && (voids[i].Window != a.Window || voids[i].Type != Byte || voids[i].Data == nil) {
			return nil, Errorf(CodeUsage, "the mask must be an array of bytes with the shape of the heights")
		}
		info.Type = a.Type
	}
	info.Masked = len(voids) != 0
	if info.Name == "" {
		info.Name = "the array"
	}
	return &ArraySource{info, values, voids}, nil
}

// Info implements [Source].
func (s *ArraySource) Info() Info { return s.info }

// Read implements [Source].
func (s *ArraySource) Read(dst Block) error { return gather(dst, s.values) }

// ReadMask implements [Source].
func (s *ArraySource) ReadMask(dst Block) error {
	err := gather(dst, s.voids)
	for i, void := range dst.Data {
		dst.Data[i] = 1 - min(void, 1)
	}
	return err
}

func gather(dst Block, pieces []Array) error {
	covered := 0
	for _, piece := range pieces {
		if shared := piece.intersect(dst.Window); !shared.empty() {
			copyArray(dst.Array().part(shared), piece.part(shared))
			covered += shared.cells()
		}
	}
	if covered < dst.cells() {
		return Errorf(CodeUsage, "the arrays do not cover columns %d to %d of rows %d to %d; pass all that the plan needs",
			dst.X, dst.right()-1, dst.Y, dst.bottom()-1)
	}
	return nil
}
