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
	Float32: {name: "Float32", size: 4, low: -math.MaxFloat32, high: math.MaxFloat32},
	Float64: {name: "Float64", size: 8, low: -math.MaxFloat64, high: math.MaxFloat64},
	Byte:    {name: "Byte", size: 1, low: 0, high: math.MaxUint8},
	Int8:    {name: "Int8", size: 1, low: math.MinInt8, high: math.MaxInt8},
	UInt16:  {name: "UInt16", size: 2, low: 0, high: math.MaxUint16},
	Int16:   {name: "Int16", size: 2, low: math.MinInt16, high: math.MaxInt16},
	UInt32:  {name: "UInt32", size: 4, low: 0, high: math.MaxUint32},
	Int32:   {name: "Int32", size: 4, low: math.MinInt32, high: math.MaxInt32},
	UInt64:  {name: "UInt64", size: 8, low: 0, high: math.MaxUint64},
	Int64:   {name: "Int64", size: 8, low: math.MinInt64, high: math.MaxInt64},
}

// TypeNamed finds a type by its GDAL name, in any case. It returns 0 for any
// other name, such as that of a complex type.
func TypeNamed(name string) Type {
	if strings.EqualFold(name, "Float16") {
		return Float32 // GDAL widens it to this when it is read.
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
	first := (*byte)(unsafe.Pointer(unsafe.SliceData(cells)))
	return unsafe.Slice(first, len(cells)*int(unsafe.Sizeof(T(0))))
}
