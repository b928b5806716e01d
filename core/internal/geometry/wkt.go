package geometry

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	// wktHead matches an optional SRID, a kind of geometry, its dimensions, and the start of its body.
	wktHead = regexp.MustCompile(`(?i)^(SRID=-?\d+\s*;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)` +
		`|GEOMETRYCOLLECTION|TRIANGLE|CURVEPOLYGON|CIRCULARSTRING|COMPOUNDCURVE)\s*(ZM|Z|M)?(\s*\(|\s+EMPTY\b)`)
	wktSRID = regexp.MustCompile(`(?i)^SRID=(-?\d+)\s*;`)
)

// IsWKT tells WKT from the name of a file. "polygon (1).shp" is a name.
func IsWKT(text string) bool {
	text = trimmed(text)
	if !wktHead.MatchString(text) {
		return false
	}
	lastWord := text[strings.LastIndexAny(text, " \t\r\n,()")+1:]
	_, err := strconv.ParseFloat(lastWord, 64) // a number ends WKT that was cut short
	return lastWord == "" || strings.EqualFold(lastWord, "EMPTY") || err == nil
}

// AddWKT adds the geometries of a WKT text, which may start with PostGIS's "SRID=4326;".
// Several may follow each other, as when features are copied from QGIS. Curves are refused.
func (s *Shapes) AddWKT(text string) error {
	if len(text) > MaxTextBytes {
		return errTooLong
	}
	r := wktReader{rest: trimmed(text), shapes: s}
	for {
		if match := wktSRID.FindStringSubmatch(r.rest); match != nil {
			srid, err := strconv.Atoi(match[1])
			if err != nil {
				return r.expected("an EPSG code")
			}
			s.setSRID(srid)
			r.skip(match[0])
		}
		if err := r.geometry(0); err != nil || r.rest == "" {
			return err
		}
	}
}

// A wktReader consumes WKT from the front. What remains never starts with a space.
type wktReader struct {
	rest   string
	shapes *Shapes
	// thirdIsM tells that the third number of a vertex is a measure, not a height.
	thirdIsM bool
}

// peek returns the next bracket, comma, word or number, and "" at the end.
func (r *wktReader) peek() string {
	endsToken := func(c rune) bool { return c == '(' || c == ')' || c == ',' || unicode.IsSpace(c) }
	end := strings.IndexFunc(r.rest, endsToken)
	if end < 0 {
		return r.rest
	}
	return r.rest[:max(end, 1)]
}

func (r *wktReader) skip(token string) {
	r.rest = strings.TrimLeftFunc(r.rest[len(token):], unicode.IsSpace)
}

// accept consumes the next token if it is the wanted one, in either case.
func (r *wktReader) accept(wanted string) bool {
	token := r.peek()
	if !strings.EqualFold(token, wanted) {
		return false
	}
	r.skip(token)
	return true
}

func (r *wktReader) expected(what string) error {
	if r.rest == "" {
		return fmt.Errorf("the WKT ends where %s should follow", what)
	}
	return fmt.Errorf("the WKT has %.20q where %s should be", r.rest, what)
}

// list reads EMPTY, or items between brackets with commas between them.
func (r *wktReader) list(item func() error) error {
	if r.accept("EMPTY") {
		return nil
	}
	if !r.accept("(") {
		return r.expected("an opening bracket")
	}
	for {
		if err := item(); err != nil {
			return err
		}
		if r.accept(")") {
			return nil
		}
		if !r.accept(",") {
			return r.expected("a comma or a closing bracket")
		}
	}
}

func (r *wktReader) geometry(depth int) error {
	if depth > MaxDepth {
		return errTooDeep
	}
	token := r.peek()
	r.skip(token)
	// The dimensions may be joined to the kind or stand apart. No kind ends in Z or M by itself.
	word := strings.ToUpper(token)
	kind := strings.TrimRight(word, "ZM")
	r.thirdIsM = word == kind+"M" || r.accept("M")
	if !r.accept("Z") {
		r.accept("ZM")
	}
	switch kind {
	case "POINT":
		return r.list(r.point)
	case "MULTIPOINT":
		return r.list(r.memberPoint)
	case "LINESTRING":
		return r.lineString()
	case "MULTILINESTRING":
		return r.list(r.lineString)
	case "POLYGON", "TRIANGLE":
		return r.polygon()
	case "MULTIPOLYGON":
		return r.list(r.polygon)
	case "GEOMETRYCOLLECTION":
		return r.list(func() error { return r.geometry(depth + 1) })
	}
	return fmt.Errorf("it holds a curve or an unknown kind of geometry (%.20q)", token)
}

// vertex reads two to four numbers.
func (r *wktReader) vertex() (Point, error) {
	numbers := [4]float64{2: math.NaN()}
	count := 0
	for count < len(numbers) {
		token := r.peek()
		value, err := strconv.ParseFloat(token, 64)
		if err != nil {
			break
		}
		r.skip(token)
		numbers[count] = value
		count++
	}
	if count < 2 {
		return Point{}, r.expected("a number")
	}
	p := Point{X: numbers[0], Y: numbers[1], Z: numbers[2]}
	if r.thirdIsM {
		p.Z = math.NaN()
	}
	if err := p.check(); err != nil {
		return Point{}, err
	}
	return p, r.shapes.reserve(1)
}

func (r *wktReader) point() error {
	p, err := r.vertex()
	if err == nil {
		r.shapes.Points = append(r.shapes.Points, p)
	}
	return err
}

// memberPoint reads a point of a MULTIPOINT, which writers put in brackets or leave bare.
func (r *wktReader) memberPoint() error {
	if next := r.peek(); next == "(" || strings.EqualFold(next, "EMPTY") {
		return r.list(r.point)
	}
	return r.point()
}

func (r *wktReader) line() (Line, error) {
	var line Line
	err := r.list(func() error {
		p, err := r.vertex()
		line = append(line, p)
		return err
	})
	if err != nil {
		return nil, err
	}
	return line, nil
}

func (r *wktReader) lineString() error {
	line, err := r.line()
	r.shapes.addLine(line)
	return err
}

func (r *wktReader) polygon() error {
	var rings []Line
	err := r.list(func() error {
		ring, err := r.line()
		rings = append(rings, ring)
		return err
	})
	r.shapes.addPolygon(rings)
	return err
}
