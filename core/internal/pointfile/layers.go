package pointfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/internal/vector"
)

// AllLayers stands in [Request.Layers] for every layer that has geometry.
const AllLayers = "all"

// A vectorLayer is a layer that a file offers.
type vectorLayer struct {
	vector.Layer
	path  string // GDAL's name for the file, which may lie in a zip
	index int    // among that file's layers
	shown string // its name in messages
	// file is the open file from which the layer was listed. Only the first layer has it, since a file reads one.
	file vector.File
}

// listLayers returns the layers of a vector file, or of all the vector files in a zip. It returns none for what the
// host cannot open.
func (r *reader) listLayers(name string) []*vectorLayer {
	layers := r.layersOf(name)
	if len(layers) == 0 {
		for _, member := range raster.ZippedVectors(name) {
			layers = append(layers, r.layersOf(member)...)
		}
	}
	for _, layer := range layers {
		layer.shown = name
		if len(layers) > 1 {
			layer.shown = fmt.Sprintf("%s (layer %s)", name, layer.Name)
		}
	}
	return layers
}

func (r *reader) layersOf(path string) (layers []*vectorLayer) {
	host, able := r.host.(vector.Host)
	if !able {
		return nil
	}
	file, err := host.OpenFeatures(path)
	if err != nil {
		return nil
	}
	description := file.Describe()
	if len(description.Layers) == 0 {
		_ = file.Close() // It was only read.
		return nil
	}
	r.Files = slices.Concat(r.Files, description.Files, []string{path})
	for index, layer := range description.Layers {
		layers = append(layers, &vectorLayer{Layer: layer, path: path, index: index})
	}
	layers[0].file = file
	return layers
}

func closeAll(layers []*vectorLayer) {
	for _, layer := range layers {
		if layer.file != nil {
			_ = layer.file.Close() // It was only read.
		}
	}
}

// chooseLayers returns the layers that are named, or else the only one that can hold heights.
func (r *reader) chooseLayers(name string, layers []*vectorLayer) ([]*vectorLayer, error) {
	var named, withGeometry, tables []*vectorLayer
	for _, layer := range layers {
		r.offeredLayers = append(r.offeredLayers, layer.Name)
		isLayer := func(wanted string) bool { return strings.EqualFold(wanted, layer.Name) }
		if i := slices.IndexFunc(r.Request.Layers, isLayer); i >= 0 {
			r.usedLayers = append(r.usedLayers, r.Request.Layers[i])
			named = append(named, layer)
		}
		switch {
		case layer.Features == 0:
		case layer.Geometry == vector.NoGeometry:
			tables = append(tables, layer)
		default:
			withGeometry = append(withGeometry, layer)
		}
	}
	candidates := withGeometry
	if len(candidates) == 0 {
		candidates = tables
	}
	switch {
	case len(named) > 0:
		return named, nil
	case len(candidates) == 0:
		return nil, job.Errorf(job.CodeInput, "%s holds no features; give a file that does", name)
	case len(candidates) == 1 || slices.Contains(r.Request.Layers, AllLayers):
		return candidates, nil
	}
	var list strings.Builder
	for _, layer := range candidates {
		fmt.Fprintf(&list, "\n  %s (%s)", layer.Name, layer.contents())
	}
	return nil, job.Errorf(job.CodeInput, "%s has %d layers; take them together with --layer %s, or name each that "+
		"you want with --layer:%s", name, len(candidates), AllLayers, list.String())
}

// contents says what a layer holds, as in "327 lines".
func (l *vectorLayer) contents() string {
	noun := "feature"
	switch l.Geometry.Flat() {
	case vector.Point, vector.MultiPoint:
		noun = "point"
	case vector.LineString, vector.MultiLineString:
		noun = "line"
	case vector.NoGeometry:
		noun = "row"
	}
	if l.Features < 0 {
		return noun + "s"
	}
	return Counted(l.Features, noun)
}

// Counted returns a count with its noun, as in "1 line" and "3 lines".
func Counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
