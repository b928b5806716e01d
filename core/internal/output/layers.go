package output

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// contents are what a file holds.
type contents struct {
	rasters []string // GDAL's names for them
	layers  []string
	table   string   // the name of a lone raster, in a format that names it
	files   []string // a raster's own, with its sidecars
}

func (c contents) empty() bool { return len(c.rasters)+len(c.layers) == 0 }

// containerEndings are the formats that can hold vector layers beside others.
var containerEndings = []string{
	".gpkg", ".sqlite", ".db", ".mbtiles", ".nc", ".pdf", ".pix", ".xlsx", ".ods", ".kml", ".gml",
}

func contentsOf(host raster.Host, path string) contents {
	var c contents
	path = resolve(path)
	if !isRegular(path) || isText(path) {
		return c
	}
	if dataset, err := host.Open(path); err == nil {
		description := dataset.Describe()
		_ = dataset.Close() // it was only read
		c.files = ownFiles(path, description)
		for _, subdataset := range description.Subdatasets {
			c.rasters = append(c.rasters, subdataset.Name)
		}
		if len(c.rasters) == 0 && len(description.Bands) > 0 {
			c.rasters = []string{path}
			c.table = description.Metadata["IDENTIFIER"]
		}
	}
	if reader, able := host.(raster.VectorReader); able && slices.Contains(containerEndings, endingOf(path)) {
		c.layers, _ = reader.LayerNames(path) // it may well have none
	}
	return c
}

// besides names what would be lost if the file were replaced by one with only this layer.
func (c contents) besides(own string) []string {
	names := slices.Clone(c.layers)
	for _, name := range c.rasters {
		if len(c.rasters) == 1 {
			name = c.table
		}
		if rest, isPage := strings.CutPrefix(name, "GTIFF_DIR:"); isPage {
			number, _, _ := strings.Cut(rest, ":")
			name = "page " + number
		}
		names = append(names, name[strings.LastIndex(name, ":")+1:])
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" || strings.EqualFold(name, own) })
}

// stageOver is [Batch.Stage] for a file that holds other layers, which it names before they are lost.
func (b *Batch) stageOver(path string, others []string, advice string) (*Staging, error) {
	s, err := b.Stage(path)
	list := strings.Join(others, ", ")
	if len(others) == 0 || err != nil && job.CodeOf(err) != job.CodeExists {
		return s, err
	}
	if err != nil || b.KeepLayers {
		return nil, job.Errorf(job.CodeExists, "%s exists, and replacing it would lose its layers %s; %s",
			path, list, advice)
	}
	job.Warn(b.Monitor, "%s is replaced whole, and so loses its layers %s", path, list)
	return s, nil
}
