package raster

import (
	"math"
	"strings"
	"unsafe"
)

// A Type is a cell's data type. The numbers are part of the C ABI.
type Type int

// The data types. The zero Type asks for the default.
const (
	Float32 Type = iota + 1
	Float64
	Byte
	Int8
	UInt16
	Int16
	UInt32
	Int32
	UInt64
	Int64
)

var cellTypes = [...]struct {
	name      string
	size      int
	low, high float64
}{
	Float32: {"Float32", 4, -math.MaxFloat32, math.MaxFloat32},
	Float64: {"Float64", 8, -math.MaxFloat64, math.MaxFloat64},
	Byte:    {"Byte", 1, 0, math.MaxUint8},
	Int8:    {"Int8", 1, math.MinInt8, math.MaxInt8},
	UInt16:  {"UInt16", 2, 0, math.MaxUint16},
	Int16:   {"Int16", 2, math.MinInt16, math.MaxInt16},
	UInt32:  {"UInt32", 4, 0, math.MaxUint32},
	Int32:   {"Int32", 4, math.MinInt32, math.MaxInt32},
	UInt64:  {"UInt64", 8, 0, math.MaxUint64},
	Int64:   {"Int64", 8, math.MinInt64, math.MaxInt64},
}

// TypeNamed finds a type by its GDAL name, in any case. It returns 0 for any
// other name, such as that of a complex type.
func TypeNamed(name string) Type {
	if strings.EqualFold(name, "Float16") {
		return Float32 // which GDAL widens it to when it is read
	}
	if strings.EqualFold(name, "UInt8") {
		return Byte
	}
	for t := Float32; t <= Int64; t++ {
		if strings.EqualFold(name, t.String()) {
			return t
		}
	}
	return 0
}

// String returns the type's GDAL name.
func (t Type) String() string {
	if !t.known() {
		return "unknown"
	}
	return cellTypes[t].name
}

// Size returns the bytes in one cell, or 0 for an unknown type.
func (t Type) Size() int {
	if !t.known() {
		return 0
	}
	return cellTypes[t].size
}

func (t Type) known() bool { return t >= Float32 && t <= Int64 }

// IsInteger tells whether a known type holds whole numbers only.
func IsInteger(t Type) bool { return t > Float64 }

// FitsFloat32 tells whether float32 holds every value of a type.
func FitsFloat32(t Type) bool { return t == Float32 || t.Size() <= 2 }

// Range returns the least and the greatest value of a type.
func Range(t Type) (low, high float64) { return cellTypes[t].low, cellTypes[t].high }

// Holds tells whether v can be stored, to the type's precision if it is a float.
func Holds(t Type, v float64) bool {
	if IsInteger(t) {
		return v == math.Trunc(v) && v >= cellTypes[t].low && v <= cellTypes[t].high
	}
	return t == Float64 || !Finite(v) || Finite(float64(float32(v)))
}

// Float is a precision to compute in.
type Float interface{ float32 | float64 }

// Number is any type of cell.
type Number interface {
	Float | uint8 | int8 | uint16 | int16 | uint32 | int32 | uint64 | int64
}

// TypeOf returns the type of cells that are T.
func TypeOf[T Float]() Type {
	if unsafe.Sizeof(T(0)) == 4 {
		return Float32
	}
	return Float64
}

// Bytes views cells as bytes.
func Bytes[T Number](cells []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), len(cells)*int(unsafe.Sizeof(T(0))))
}
