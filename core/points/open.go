package points

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/text"
)

// textExtensions are read as delimited text without asking GDAL, whose CSV driver guesses silently.
var textExtensions = []string{"csv", "tsv", "psv", "txt", "xyz", "xy", "dat", "asc", "pts"}

// commonVectorExtensions are known for what they are even to a host without vector formats.
var commonVectorExtensions = []string{"gpkg", "shp", "geojson", "json", "fgb", "kml", "gml", "gpx", "sqlite", "xlsx", "ods"}

func textOnly(path string) error {
	return core.Errorf(core.CodeUsage, "%s is a vector file, and the library and pip's command read and write points only as delimited text; "+
		"use CSV, the QGIS plugin, or the demshep command that is built with GDAL, or pass the coordinates as arrays", path)
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (j Job) openTable(ctx context.Context, host Host, s search) (*table, error) {
	if j.Points == "-" {
		return j.openText(ctx, "standard input", j.Stdin, s)
	}
	info, statErr := os.Stat(j.Points)
	kind := extension(strings.TrimSuffix(j.Points, ".gz"))
	delimited := statErr == nil && !info.IsDir() && (!info.Mode().IsRegular() || slices.Contains(textExtensions, kind))
	if !delimited && slices.Contains(commonVectorExtensions, kind) && len(host.VectorDrivers()) == 0 {
		return nil, textOnly(j.Points)
	}
	if !delimited {
		vector, err := host.OpenVector(j.Points)
		switch {
		case err == nil:
			t, err := j.layerTable(vector, s)
			if err != nil {
				return nil, errors.Join(err, vector.Close())
			}
			return t, nil
		case errors.Is(statErr, fs.ErrNotExist) && !strings.HasPrefix(j.Points, "/vsi"):
			return nil, core.Errorf(core.CodeIO, "%s does not exist; check the path", j.Points)
		case statErr != nil || info.IsDir() || kind != "tab" && claimed(host, kind):
			return nil, core.Errorf(core.CodeInput, "%s cannot be opened as points (%v); check that it is whole, and CSV or a vector format that GDAL reads", j.Points, err)
		}
	}
	file, err := os.Open(j.Points)
	if err != nil {
		return nil, core.Errorf(core.CodeIO, "%s cannot be opened (%v); check its permissions", j.Points, errors.Unwrap(err))
	}
	t, err := j.openText(ctx, j.Points, file, s)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	stop := t.close
	t.files, t.close = []string{j.Points}, func() { stop(); _ = file.Close() }
	return t, nil
}

// claimed tells whether an extension belongs to one of GDAL's formats.
func claimed(host Host, kind string) bool {
	rasters, _ := host.Drivers()
	return kind != "" && slices.ContainsFunc(slices.Concat(host.VectorDrivers(), rasters), func(d core.Driver) bool { return slices.Contains(d.Extensions, kind) })
}

type countingReader struct {
	io.Reader
	count atomic.Int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count.Add(int64(n))
	return n, err
}

func (j Job) openText(ctx context.Context, name string, input io.Reader, s search) (t *table, err error) {
	if j.Layer != "" {
		return nil, core.Errorf(core.CodeUsage, "%s is delimited text, which has no layers; leave out --layer", name)
	}
	// A read from a terminal or a pipe cannot be cancelled, so another goroutine does the waiting.
	counted := &countingReader{Reader: input}
	reader, writer := io.Pipe()
	go func() {
		var err error
		defer func() { writer.CloseWithError(err) }()
		defer core.Recover(&err)
		_, err = io.Copy(writer, counted)
	}()
	forget := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	stop := func() { forget(); _ = reader.Close() }
	lines, err := text.NewLines(name, reader, j.Encoding, s.monitor)
	if err == nil {
		t, err = textTable(lines, s)
	}
	if err != nil {
		stop()
		return nil, err
	}
	t.close, t.done = stop, func() float64 { return 0 }
	if file, isFile := input.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
			t.files, t.done = []string{file.Name()}, func() float64 { return float64(counted.count.Load()) / float64(info.Size()) }
		}
	}
	return t, nil
}

func (j Job) chooseLayer(layers []Layer) (int, error) {
	var list strings.Builder
	for _, layer := range layers {
		fmt.Fprintf(&list, "\n  %s (%s)", layer.Name, [...]string{"a table", "points", "lines or polygons", "any geometry"}[layer.Shape])
	}
	switch {
	case len(layers) == 0:
		return 0, core.Errorf(core.CodeInput, "%s holds no vector layer; give a file of points", j.Points)
	case j.Layer != "":
		if i := slices.IndexFunc(layers, func(l Layer) bool { return l.Name == j.Layer }); i >= 0 {
			return i, nil
		}
		return 0, core.Errorf(core.CodeInput, "%s has no layer %q; choose one with --layer from:%s", j.Points, j.Layer, list.String())
	case len(layers) == 1:
		return 0, nil
	}
	for _, shapes := range [][]Shape{{Point, AnyShape}, {NoShape}} {
		var candidates []int
		for i, layer := range layers {
			if slices.Contains(shapes, layer.Shape) && layer.Features != 0 {
				candidates = append(candidates, i)
			}
		}
		if len(candidates) == 1 {
			return candidates[0], nil
		} else if len(candidates) > 1 {
			break
		}
	}
	return 0, core.Errorf(core.CodeInput, "%s has %d layers; choose one with --layer from:%s", j.Points, len(layers), list.String())
}

func (j Job) layerTable(vector Vector, s search) (*table, error) {
	if j.Encoding != "" {
		return nil, core.Errorf(core.CodeUsage, "--encoding is for delimited text, and GDAL decodes %s itself; leave it out (a shapefile's encoding goes in its .cpg file)", j.Points)
	}
	layers := vector.Layers()
	chosen, err := j.chooseLayer(layers)
	if err != nil {
		return nil, err
	}
	vector.Select(chosen)
	layer, read := layers[chosen], 0
	t := &table{
		name: j.Points, unit: "feature", files: append(vector.Files(), j.Points), vector: vector, layer: layer, copies: true,
		style: style{delimiter: ',', decimal: '.'},
		close: func() { _ = vector.Close() }, // it was only read
		done:  func() float64 { return max(0, float64(read)/float64(layer.Features|1)) },
	}
	// GeoPackage must name a CRS, and has two for saying that there is none.
	if strings.Contains(strings.ToLower(layer.CRS), `["undefined `) {
		t.layer.CRS = ""
	}
	next := func() (Row, error) {
		row, err := vector.Next()
		switch {
		case err == nil:
			read++
		case err != io.EOF:
			err = core.Errorf(core.CodeIO, "%s cannot be read after feature %d (%w); it is cut short or damaged, so fetch or make it again", t.name, read, err)
		}
		return row, err
	}
	if layer.Shape == NoShape || len(s.wanted) > 0 {
		return t, t.adoptFields(next, s)
	}
	t.columns = layer.Columns
	t.next = func() (Row, error) {
		row, err := next()
		if row.Shape == OtherShape {
			return row, core.Errorf(core.CodeInput, "%s, feature %d, is not a single point; "+
				"turn lines, polygons and multipoints into points first, as QGIS's \"Extract vertices\" does", t.name, row.Number)
		}
		if row.Shape == NoShape {
			row.X, row.Y, row.Z = math.NaN(), math.NaN(), math.NaN()
		}
		return row, err
	}
	return t, nil
}

// adoptFields finds the coordinates among a layer's fields. A spreadsheet's real header may be one of its rows.
func (t *table) adoptFields(next func() (Row, error), s search) error {
	head, err := readHead(next, rowSize)
	if err != nil {
		return err
	}
	t.unit, t.layer.CRS = "row", ""
	head = slices.Insert(head, 0, Row{Cells: t.layer.Columns})
	l := findLayout(head, s.wanted)
	if l.merit == 0 {
		return t.noCoordinates(1, strings.Join(t.layer.Columns, ","), s)
	}
	t.copies = l.start == 1
	return t.adopt(l, head, text.Replay(head[l.start:], next), s)
}
