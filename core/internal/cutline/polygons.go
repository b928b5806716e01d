package cutline

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Polygons are rings, of which the outer ones run anticlockwise and holes clockwise.
// A point lies inside where the rings wind around it, so polygons that overlap unite.
type Polygons struct {
	rings []ring
	crs   string // WKT, or empty for the source's
	// Files are those that were read.
	Files []string
}

type ring struct {
	x, y []float64
	hole bool
}

// Read takes GeoJSON text as it is, and a file through the host, which may be nil.
func Read(c option.Cutline, host raster.Projector) (*Polygons, error) {
	p := new(Polygons)
	var err error
	if strings.HasPrefix(strings.TrimSpace(c.Name), "{") {
		err = p.addGeoJSON([]byte(c.Name))
		c.Name = "the GeoJSON text"
		if c.Layer+c.Where != "" {
			err = errors.New("--cutline-layer and --cutline-where need a file")
		}
	} else {
		err = p.addFile(c, host)
	}
	switch {
	case err != nil && job.CodeOf(err) != job.CodeIO:
		return nil, err
	case err != nil:
		return nil, job.Errorf(job.CodeInput, "the cutline %s cannot be read (%v); give polygons in a format that GDAL reads, and check any --cutline-where", c.Name, err)
	case len(p.rings) == 0 && c.Where != "":
		return nil, job.Errorf(job.CodeInput, "no polygon in %s meets --cutline-where %q; check the condition", c.Name, c.Where)
	case len(p.rings) == 0:
		return nil, job.Errorf(job.CodeInput, "the cutline %s holds no polygon; give one that does", c.Name)
	case c.CRS != "" && host == nil:
		return nil, job.Errorf(job.CodeUsage, "--cutline-crs needs GDAL or a coordinate transform; supply one, or give the cutline in the source's CRS")
	case c.CRS != "":
		p.crs, err = host.ParseCRS(c.CRS)
		if err != nil {
			return nil, job.Errorf(job.CodeUsage, "--cutline-crs %q is not a CRS that GDAL knows (%v); give one such as EPSG:4326", c.CRS, err)
		}
	}
	return p, nil
}

func (p *Polygons) addFile(c option.Cutline, host raster.Projector) error {
	reader, able := host.(raster.VectorReader)
	if !able {
		return errors.New("this host reads no vector files")
	}
	layers, err := reader.LayerNames(c.Name)
	if err != nil {
		return err
	}
	if c.Layer == "" && len(layers) == 1 {
		c.Layer = layers[0]
	}
	if !slices.ContainsFunc(layers, func(name string) bool { return strings.EqualFold(name, c.Layer) }) {
		return job.Errorf(job.CodeInput, "choose a layer of %s with --cutline-layer, from: %s", c.Name, strings.Join(layers, ", "))
	}
	system, geometries, err := reader.Geometries(c.Name, c.Layer, c.Where)
	// GeoPackage must name a CRS, and has two for saying that there is none.
	if !strings.Contains(strings.ToLower(system), `["undefined `) {
		p.crs = system
	}
	p.Files = []string{c.Name}
	for _, wkb := range geometries {
		err = cmp.Or(err, p.addWKB(bytes.NewReader(wkb)))
	}
	return err
}

var errNotPolygons = errors.New("it holds points or lines, which enclose nothing")

func (p *Polygons) addWKB(data *bytes.Reader) error {
	const polygon, multiPolygon, collection = 3, 6, 7
	var order binary.ByteOrder = binary.LittleEndian
	if mark, _ := data.ReadByte(); mark == 0 {
		order = binary.BigEndian
	}
	var head struct{ Kind, Parts uint32 }
	if err := binary.Read(data, order, &head); err != nil {
		return err
	}
	if head.Kind != polygon && head.Kind != multiPolygon && head.Kind != collection {
		return errNotPolygons
	}
	for part := range head.Parts {
		if head.Kind != polygon {
			if err := p.addWKB(data); err != nil {
				return err
			}
			continue
		}
		var count uint32
		if err := binary.Read(data, order, &count); err != nil || int(count) > data.Len()/16 {
			return io.ErrUnexpectedEOF
		}
		coordinates := make([]float64, 2*count)
		if err := cmp.Or(binary.Read(data, order, coordinates), p.addRing(slices.Collect(slices.Chunk(coordinates, 2)), part > 0)); err != nil {
			return err
		}
	}
	return nil
}

func (p *Polygons) addRing(points [][]float64, hole bool) error {
	r := ring{hole: hole}
	for _, point := range points {
		if len(point) < 2 || !raster.Finite(point[0]+point[1]) {
			return errors.New("a vertex lacks its coordinates")
		}
		r.x, r.y = append(r.x, point[0]), append(r.y, point[1])
	}
	if len(points) >= 3 {
		p.rings = append(p.rings, r)
	}
	return nil
}

func (p *Polygons) addGeoJSON(text []byte) error {
	var object struct {
		Type                  string
		Coordinates, Geometry json.RawMessage
		Features, Geometries  []json.RawMessage
	}
	if err := json.Unmarshal(text, &object); err != nil {
		return err
	}
	polygons := make([][][][]float64, 1)
	var err error
	switch object.Type {
	case "": // a feature without a geometry
	case "Polygon":
		err = json.Unmarshal(object.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(object.Coordinates, &polygons)
	case "Feature":
		return p.addGeoJSON(object.Geometry)
	case "FeatureCollection", "GeometryCollection":
		for _, part := range slices.Concat(object.Features, object.Geometries) {
			err = cmp.Or(err, p.addGeoJSON(part))
		}
	default:
		return errNotPolygons
	}
	for _, rings := range polygons {
		for k, points := range rings {
			err = cmp.Or(err, p.addRing(points, k > 0))
		}
	}
	return err
}

// Bounds returns the least that hold all rings.
func (p *Polygons) Bounds() raster.Bounds {
	b := raster.NoBounds
	for _, r := range p.rings {
		b = b.With(slices.Min(r.x), slices.Min(r.y)).With(slices.Max(r.x), slices.Max(r.y))
	}
	return b
}

// Project moves the polygons into a target CRS. Those without one of their own are in the source's.
func (p *Polygons) Project(source, target string, projector raster.Projector) error {
	own := cmp.Or(p.crs, source)
	if own == "" || target == "" || own == target {
		return nil
	}
	same, err := projector.SameCRS(crs.Describe(own).Horizontal, crs.Describe(target).Horizontal)
	if same || err != nil {
		return err
	}
	// An edge is straight in its own CRS, and so a curve in the other.
	b := p.Bounds()
	longest := math.Hypot(b.Width(), b.Height()) / 1000
	var x, y []float64
	var ends []int
	for _, r := range p.rings {
		for i := range r.x {
			dx, dy := r.x[(i+1)%len(r.x)]-r.x[i], r.y[(i+1)%len(r.x)]-r.y[i]
			for k, parts := 0.0, math.Ceil(math.Hypot(dx, dy)/longest); k < parts; k++ {
				x, y = append(x, r.x[i]+dx*k/parts), append(y, r.y[i]+dy*k/parts)
			}
		}
		ends = append(ends, len(x))
	}
	err = raster.Route{From: own, To: target}.Convert(projector, x, y)
	if err == nil && slices.ContainsFunc(x, func(v float64) bool { return !raster.Finite(v) }) {
		err = errors.New("a vertex lies off that map")
	}
	if err != nil {
		return job.Errorf(job.CodeInput, "the cutline cannot be taken from %s to the target's CRS (%v); check its CRS, or give --cutline-crs", crs.Describe(own).Name, err)
	}
	turn, start := crs.Describe(target).Turn(), 0
	for i := 1; i < len(x); i++ {
		x[i] = turn.Near(x[i], x[i-1])
	}
	for k, end := range ends {
		p.rings[k].x, p.rings[k].y, start = x[start:end], y[start:end], end
	}
	p.rings = slices.DeleteFunc(p.rings, func(r ring) bool { return len(r.x) == 0 })
	return nil
}
