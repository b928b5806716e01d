package rowwise

import (
	"encoding/binary"
	"math"

	"github.com/demshep/demshep/internal/vector"
)

// Well-known binary starts with a byte for its byte order and four for its type. A point's coordinates follow. In
// any other geometry a count of its parts follows, and then the parts.
const (
	littleEndian   = 1
	headerSize     = 5
	countSize      = 4
	coordinateSize = 8
)

func shapeOfLayer(geometry vector.GeometryType) Shape {
	switch geometry.Flat() {
	case vector.NoGeometry:
		return NoShape
	case vector.Point, vector.MultiPoint:
		return Point
	case vector.AnyGeometry:
		return AnyShape
	}
	return OtherShape
}

// setGeometry gives a row its shape and what goes with it. An empty geometry counts as none.
func (r *Row) setGeometry(wkb []byte) {
	if len(wkb) < headerSize+countSize {
		return
	}
	kind := vector.GeometryType(binary.LittleEndian.Uint32(wkb[1:]))
	body := wkb[headerSize:]
	parts := binary.LittleEndian.Uint32(body)
	switch {
	case kind.Flat() == vector.Point:
		r.setPoint(body, kind.HasZ())
	case kind.Flat() == vector.MultiPoint && parts == 1:
		r.setGeometry(body[countSize:])
	case parts > 0:
		r.Shape, r.Geometry = OtherShape, wkb
	}
}

func (r *Row) setPoint(coordinates []byte, hasZ bool) {
	coordinate := func(i int) float64 {
		if len(coordinates) < (i+1)*coordinateSize {
			return math.NaN()
		}
		return math.Float64frombits(binary.LittleEndian.Uint64(coordinates[i*coordinateSize:]))
	}
	x := coordinate(0)
	y := coordinate(1)
	if math.IsNaN(x) && math.IsNaN(y) { // This is how an empty point is written.
		return
	}
	r.Shape, r.X, r.Y = Point, x, y
	if hasZ {
		r.Z = coordinate(2)
	}
}

// pointWKB returns a point in two dimensions.
func pointWKB(x, y float64) []byte {
	wkb := make([]byte, 0, headerSize+2*coordinateSize)
	wkb = append(wkb, littleEndian)
	wkb = binary.LittleEndian.AppendUint32(wkb, uint32(vector.Point))
	wkb = binary.LittleEndian.AppendUint64(wkb, math.Float64bits(x))
	return binary.LittleEndian.AppendUint64(wkb, math.Float64bits(y))
}
