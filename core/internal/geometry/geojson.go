package geometry

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// IsGeoJSON tells GeoJSON text from the name of a file.
func IsGeoJSON(text string) bool {
	return strings.HasPrefix(trimmed(text), "{")
}

// trimmed drops the space around a text, and the byte order mark that Windows' editors put before it.
func trimmed(text string) string {
	return strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
}

// A jsonObject is a geometry, a feature or a collection. Each uses some of the fields.
type jsonObject struct {
	Type        string
	Coordinates json.RawMessage
	Geometry    *jsonObject
	Geometries  []jsonObject
	Features    []jsonObject
	// CRS is the member of GeoJSON's first edition, which GDAL still writes for projected data.
	CRS json.RawMessage
}

// A jsonPosition is x, y and perhaps z. Its numbers are pointers because null would otherwise pass for 0.
type jsonPosition []*float64

// AddGeoJSON adds the geometries of a GeoJSON geometry, feature or feature collection.
func (s *Shapes) AddGeoJSON(text string) error {
	if len(text) > MaxTextBytes {
		return errTooLong
	}
	var object jsonObject
	if err := json.Unmarshal([]byte(trimmed(text)), &object); err != nil {
		return fmt.Errorf("it is not GeoJSON: %w", err)
	}
	var named struct{ Properties struct{ Name string } }
	if json.Unmarshal(object.CRS, &named) == nil && named.Properties.Name != "" {
		s.CRS = named.Properties.Name
	}
	return s.addObject(object, 0)
}

func (s *Shapes) addObject(object jsonObject, depth int) error {
	if depth > MaxDepth {
		return errTooDeep
	}
	switch object.Type {
	case "": // null stands where a geometry or a feature is missing
		return nil
	case "Feature":
		if object.Geometry == nil {
			return nil
		}
		return s.addObject(*object.Geometry, depth+1)
	case "FeatureCollection":
		return s.addObjects(object.Features, depth+1)
	case "GeometryCollection":
		return s.addObjects(object.Geometries, depth+1)
	case "Point":
		return addCoordinates(object, false, s.addJSONPoint)
	case "MultiPoint":
		return addCoordinates(object, true, s.addJSONPoint)
	case "LineString":
		return addCoordinates(object, false, s.addJSONLine)
	case "MultiLineString":
		return addCoordinates(object, true, s.addJSONLine)
	case "Polygon":
		return addCoordinates(object, false, s.addJSONPolygon)
	case "MultiPolygon":
		return addCoordinates(object, true, s.addJSONPolygon)
	}
	return fmt.Errorf("GeoJSON has no type %.40q", object.Type)
}

func (s *Shapes) addObjects(objects []jsonObject, depth int) error {
	for _, object := range objects {
		if err := s.addObject(object, depth); err != nil {
			return err
		}
	}
	return nil
}

// addCoordinates decodes a geometry's coordinates as one Part, or as a list of them, and adds each.
func addCoordinates[Part any](object jsonObject, multi bool, add func(Part) error) error {
	parts := make([]Part, 1)
	var destination any = &parts[0]
	if multi {
		destination = &parts
	}
	if err := json.Unmarshal(object.Coordinates, destination); err != nil {
		return fmt.Errorf("a %s lacks coordinates of that shape", object.Type)
	}
	for _, part := range parts {
		if err := add(part); err != nil {
			return err
		}
	}
	return nil
}

func (s *Shapes) addJSONPoint(position jsonPosition) error {
	if len(position) == 0 {
		return nil
	}
	line, err := s.jsonLine([]jsonPosition{position})
	s.Points = append(s.Points, line...)
	return err
}

func (s *Shapes) addJSONLine(positions []jsonPosition) error {
	line, err := s.jsonLine(positions)
	s.addLine(line)
	return err
}

func (s *Shapes) addJSONPolygon(outlines [][]jsonPosition) error {
	var rings []Line
	for _, positions := range outlines {
		ring, err := s.jsonLine(positions)
		if err != nil {
			return err
		}
		rings = append(rings, ring)
	}
	s.addPolygon(rings)
	return nil
}

func (s *Shapes) jsonLine(positions []jsonPosition) (Line, error) {
	if err := s.reserve(len(positions)); err != nil {
		return nil, err
	}
	line := make(Line, len(positions))
	for i, position := range positions {
		if len(position) < 2 || position[0] == nil || position[1] == nil {
			return nil, errCoordinates
		}
		line[i] = Point{X: *position[0], Y: *position[1], Z: math.NaN()}
		if len(position) > 2 && position[2] != nil {
			line[i].Z = *position[2]
		}
	}
	return line, nil
}
