package cutline

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Read takes GeoJSON or WKT text as it is, and a file through the host, which may be nil.
// Polygons that have no CRS of their own are in sourceCRS.
func Read(c option.Cutline, sourceCRS string, host raster.Projector) (*Polygons, error) {
	asCutline := request{Cutline: c, noun: "cutline", giveCRS: "give --cutline-crs", giveLayer: "with --cutline-layer"}
	return asCutline.read(sourceCRS, host)
}

// ReadArea is [Read] for polygons that have no options for their layer or their CRS.
func ReadArea(name, sourceCRS string, host raster.Projector) (*Polygons, error) {
	asArea := request{
		Cutline:   option.Cutline{Name: name},
		noun:      "area",
		giveCRS:   "give it in the DEM's CRS, or as a file",
		giveLayer: "and save it as a file of its own",
	}
	return asArea.read(sourceCRS, host)
}

// A request names polygons, and has the words in which errors speak of them.
type request struct {
	option.Cutline
	noun, giveCRS, giveLayer string
}

func (c request) read(sourceCRS string, host raster.Projector) (*Polygons, error) {
	p := &Polygons{
		bounds:     raster.NoBounds,
		allTouched: c.AllTouched,
		projector:  host,
		transforms: map[raster.Route]raster.Transform{},
	}
	shapes, err := p.read(c)
	if err != nil && job.CodeOf(err) != job.CodeIO {
		return nil, err
	}
	if err != nil {
		advice := "give polygons in a format that GDAL reads, or as GeoJSON or WKT text"
		if c.Where != "" {
			advice = "check the file and --cutline-where"
		}
		return nil, job.Errorf(job.CodeInput, "%s cannot be read (%v); %s", p.name, err, advice)
	}
	p.add(shapes)
	switch {
	case len(p.rings) > 0:
	case c.Where != "":
		return nil, job.Errorf(job.CodeInput, "no polygon in %s meets --cutline-where %q; check the condition",
			c.Name, c.Where)
	case len(shapes.Points)+len(shapes.Lines) > 0:
		return nil, job.Errorf(job.CodeInput, "%s holds only points or lines, which enclose nothing; "+
			"give polygons or closed lines", p.name)
	default:
		return nil, job.Errorf(job.CodeInput, "%s holds no polygon; give one that does", p.name)
	}
	if err := p.settleCRS(c, shapes.CRS); err != nil {
		return nil, err
	}
	p.crs = cmp.Or(p.crs, sourceCRS)
	return p, nil
}

// read returns all the shapes of the text, or of the file's layer.
func (p *Polygons) read(c request) (*geometry.Shapes, error) {
	shapes := new(geometry.Shapes)
	var add func(text string) error
	content := c.Name
	switch {
	case geometry.IsGeoJSON(c.Name):
		p.name = "the " + c.noun + "'s GeoJSON"
		add = shapes.AddGeoJSON
	case geometry.IsWKT(c.Name):
		p.name = "the " + c.noun + "'s WKT"
		add = shapes.AddWKT
	default:
		p.name = "the " + c.noun + " " + c.Name
		p.Files = []string{c.Name}
		var isWKT bool
		if content, isWKT = wktInFile(c.Name); !isWKT {
			return p.readFile(c)
		}
		add = shapes.AddWKT
	}
	if c.Layer != "" || c.Where != "" {
		return nil, job.Errorf(job.CodeUsage, "--cutline-layer and --cutline-where need a vector file; leave them out")
	}
	return shapes, add(content)
}

// settleCRS takes the CRS that the option gives, or else the one that a text states. A file's is set already.
func (p *Polygons) settleCRS(c request, stated string) (err error) {
	switch given := c.CRS; {
	case given != "" && p.projector == nil:
		return job.Errorf(job.CodeUsage, "--cutline-crs needs GDAL or a coordinate transform; "+
			"supply one, or give the cutline in the source's CRS")
	case given != "":
		p.crs, err = p.projector.ParseCRS(given)
		if err != nil {
			return job.Errorf(job.CodeUsage, "--cutline-crs %q is not a CRS that GDAL knows (%v); "+
				"give one such as EPSG:4326", given, err)
		}
	case stated != "" && p.projector != nil:
		// GDAL would also open a file or an address that stood here, which the text of a geometry must not ask for.
		if strings.ContainsAny(stated, `/\`) && !strings.HasPrefix(stated, "http://www.opengis.net/def/crs/") {
			return job.Errorf(job.CodeInput, "%s gives its CRS as %q, which is no code; %s",
				p.name, stated, c.giveCRS)
		}
		p.crs, err = p.projector.ParseCRS(stated)
		if err != nil {
			return job.Errorf(job.CodeInput, "%s gives its CRS as %q, which GDAL does not know (%v); %s",
				p.name, stated, err, c.giveCRS)
		}
	}
	return nil
}

// A layer is one that a cutline may be read from.
type layer struct{ file, name string }

// readFile returns the shapes of the layer that is named, or else of the only one that encloses anything.
func (p *Polygons) readFile(c request) (*geometry.Shapes, error) {
	reader, able := p.projector.(raster.VectorReader)
	if !able {
		return nil, errors.New("this host reads no vector files")
	}
	layers, err := layersOf(reader, c.Name)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, l := range layers {
		names = append(names, l.name)
	}
	undecided := job.Errorf(job.CodeInput, "choose a layer of %s %s, from: %s",
		c.Name, c.giveLayer, strings.Join(names, ", "))
	if c.Layer != "" {
		layers = slices.DeleteFunc(layers, func(l layer) bool { return !strings.EqualFold(l.name, c.Layer) })
		if len(layers) == 0 {
			return nil, undecided
		}
	}
	chosen := new(geometry.Shapes)
	for _, l := range layers {
		system, shapes, err := readLayer(reader, l, c.Where)
		switch {
		case err != nil && len(layers) == 1:
			return nil, err
		case err != nil || encloses(chosen) && encloses(shapes):
			return nil, undecided
		case !encloses(chosen):
			p.crs, chosen = system, shapes
		}
	}
	return chosen, nil
}

func encloses(shapes *geometry.Shapes) bool {
	return len(shapes.Polygons) > 0 || slices.ContainsFunc(shapes.Lines, geometry.Line.Closed)
}

func readLayer(reader raster.VectorReader, l layer, where string) (system string, _ *geometry.Shapes, err error) {
	system, geometries, err := reader.Geometries(l.file, l.name, where)
	if err != nil {
		return "", nil, err
	}
	// GeoPackage must name a CRS, and has two for saying that there is none.
	if strings.Contains(strings.ToLower(system), `["undefined `) {
		system = ""
	}
	shapes := new(geometry.Shapes)
	for _, wkb := range geometries {
		if err := shapes.AddWKB(wkb); err != nil {
			return "", nil, err
		}
	}
	shapes.CRS = "" // the layer's counts
	return system, shapes, nil
}

// layersOf lists the layers of a vector file, or those of all the vector files in a zip that GDAL does not open.
func layersOf(reader raster.VectorReader, name string) (layers []layer, err error) {
	add := func(file string) error {
		names, err := reader.LayerNames(file)
		for _, name := range names {
			layers = append(layers, layer{file: file, name: name})
		}
		return err
	}
	err = add(name)
	if err == nil {
		return layers, nil
	}
	for _, member := range raster.ZippedVectors(name) {
		if err = add(member); err != nil {
			return nil, err
		}
	}
	return layers, err
}
