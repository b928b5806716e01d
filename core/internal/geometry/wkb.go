package geometry

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// These are the codes of the kinds of geometry in WKB.
const (
	wkbPoint             = 1
	wkbLine              = 2
	wkbPolygon           = 3
	wkbMultiPoint        = 4
	wkbMultiLine         = 5
	wkbMultiPolygon      = 6
	wkbCollection        = 7
	wkbPolyhedralSurface = 15
	wkbTIN               = 16
	wkbTriangle          = 17
)

// ISO WKB adds these to the code of a geometry with Z, M or both.
const (
	isoZ  = 1000
	isoM  = 2000
	isoZM = 3000
)

// PostGIS's EWKB sets these bits of the code instead. GDAL's old 2.5D types use the same bit for Z.
const (
	flagZ    = 0x80000000
	flagM    = 0x40000000
	flagSRID = 0x20000000
)

// The first byte of each geometry gives the order of the bytes in its numbers.
const (
	markBigEndian    = 0
	markLittleEndian = 1
)

var errCutShort = errors.New("the WKB is cut short")

// AddWKB adds one geometry in WKB, of the ISO, the old 2.5D or the extended kind. Curves are refused.
func (s *Shapes) AddWKB(data []byte) error {
	r := wkbReader{rest: data, shapes: s}
	return r.geometry(0)
}

// A wkbReader consumes WKB from the front.
type wkbReader struct {
	rest   []byte
	shapes *Shapes

	// These describe the geometry whose header was read last.
	order      binary.ByteOrder
	hasZ, hasM bool
}

func (r *wkbReader) geometry(depth int) error {
	if depth > MaxDepth {
		return errTooDeep
	}
	kind, err := r.header()
	if err != nil {
		return err
	}
	switch kind {
	case wkbPoint:
		return r.point()
	case wkbLine:
		line, err := r.line()
		r.shapes.addLine(line)
		return err
	case wkbPolygon, wkbTriangle:
		return r.polygon()
	case wkbMultiPoint, wkbMultiLine, wkbMultiPolygon, wkbCollection, wkbPolyhedralSurface, wkbTIN:
		return r.collection(depth)
	}
	return fmt.Errorf("it holds a curve or an unknown kind of geometry (WKB type %d)", kind)
}

// header reads the byte order, the code and any SRID, and returns the code without its marks of Z and M.
func (r *wkbReader) header() (kind uint32, err error) {
	if len(r.rest) == 0 {
		return 0, errCutShort
	}
	switch r.rest[0] {
	case markBigEndian:
		r.order = binary.BigEndian
	case markLittleEndian:
		r.order = binary.LittleEndian
	default:
		return 0, errors.New("it is not WKB")
	}
	r.rest = r.rest[1:]
	code, err := r.integer()
	if err != nil {
		return 0, err
	}
	if code&flagSRID != 0 {
		srid, err := r.integer()
		if err != nil {
			return 0, err
		}
		r.shapes.setSRID(int(int32(srid)))
	}
	iso := code &^ (flagZ | flagM | flagSRID)
	kind = iso % isoZ
	dimensions := iso - kind
	if dimensions > isoZM {
		return iso, nil
	}
	r.hasZ = code&flagZ != 0 || dimensions == isoZ || dimensions == isoZM
	r.hasM = code&flagM != 0 || dimensions == isoM || dimensions == isoZM
	return kind, nil
}

func (r *wkbReader) integer() (uint32, error) {
	if len(r.rest) < 4 {
		return 0, errCutShort
	}
	value := r.order.Uint32(r.rest)
	r.rest = r.rest[4:]
	return value, nil
}

// count reads a number of items, and refuses more than the remaining bytes can hold.
func (r *wkbReader) count(leastItemBytes int) (int, error) {
	count, err := r.integer()
	if err != nil || uint64(count) > uint64(len(r.rest)/leastItemBytes) {
		return 0, errCutShort
	}
	return int(count), nil
}

func (r *wkbReader) vertexBytes() int {
	size := 16
	if r.hasZ {
		size += 8
	}
	if r.hasM {
		size += 8
	}
	return size
}

// vertex reads one vertex, whose bytes the caller knows to be there.
func (r *wkbReader) vertex() Point {
	p := Point{
		X: math.Float64frombits(r.order.Uint64(r.rest)),
		Y: math.Float64frombits(r.order.Uint64(r.rest[8:])),
		Z: math.NaN(),
	}
	if r.hasZ {
		p.Z = math.Float64frombits(r.order.Uint64(r.rest[16:]))
	}
	r.rest = r.rest[r.vertexBytes():]
	return p
}

func (r *wkbReader) point() error {
	if len(r.rest) < r.vertexBytes() {
		return errCutShort
	}
	p := r.vertex()
	if math.IsNaN(p.X) && math.IsNaN(p.Y) { // WKB has no other way to write an empty point
		return nil
	}
	if err := p.check(); err != nil {
		return err
	}
	r.shapes.Points = append(r.shapes.Points, p)
	return r.shapes.reserve(1)
}

func (r *wkbReader) line() (Line, error) {
	count, err := r.count(r.vertexBytes())
	if err != nil {
		return nil, err
	}
	if err := r.shapes.reserve(count); err != nil {
		return nil, err
	}
	line := make(Line, count)
	for i := range line {
		line[i] = r.vertex()
		if err := line[i].check(); err != nil {
			return nil, err
		}
	}
	return line, nil
}

func (r *wkbReader) polygon() error {
	const emptyRingBytes = 4
	count, err := r.count(emptyRingBytes)
	if err != nil {
		return err
	}
	rings := make([]Line, count)
	for i := range rings {
		rings[i], err = r.line()
		if err != nil {
			return err
		}
	}
	r.shapes.addPolygon(rings)
	return nil
}

func (r *wkbReader) collection(depth int) error {
	const emptyPartBytes = 9
	count, err := r.count(emptyPartBytes)
	if err != nil {
		return err
	}
	for range count {
		if err := r.geometry(depth + 1); err != nil {
			return err
		}
	}
	return nil
}

// AppendPointWKB appends a point as little-endian ISO WKB.
func AppendPointWKB(dst []byte, p Point, withZ bool) []byte {
	dst = appendHeader(dst, wkbPoint, withZ)
	return appendVertex(dst, p, withZ)
}

// AppendLineWKB appends a LineString as little-endian ISO WKB.
func AppendLineWKB(dst []byte, line Line, withZ bool) []byte {
	dst = appendHeader(dst, wkbLine, withZ)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(line)))
	for _, p := range line {
		dst = appendVertex(dst, p, withZ)
	}
	return dst
}

func appendHeader(dst []byte, kind uint32, withZ bool) []byte {
	if withZ {
		kind += isoZ
	}
	dst = append(dst, markLittleEndian)
	return binary.LittleEndian.AppendUint32(dst, kind)
}

func appendVertex(dst []byte, p Point, withZ bool) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p.X))
	dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p.Y))
	if withZ {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p.Z))
	}
	return dst
}
