package output

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

const appendOption = "APPEND_SUBDATASET"

// contents are what a file holds.
type contents struct {
	rasters []string // GDAL's names for them
	layers  []string
	table   string // the name of a lone raster, in a format that names it
}

func (c contents) all() []string { return slices.Concat(c.rasters, c.layers) }

// containerEndings are the formats that can hold vector layers beside others.
var containerEndings = []string{".gpkg", ".sqlite", ".db", ".mbtiles", ".nc", ".pdf", ".pix", ".xlsx", ".ods", ".kml", ".gml"}

func contentsOf(host raster.Host, path string) (c contents) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return c
	}
	if dataset, err := host.Open(path); err == nil {
		d := dataset.Describe()
		_ = dataset.Close() // it was only read
		for _, s := range d.Subdatasets {
			c.rasters = append(c.rasters, s.Name)
		}
		if len(c.rasters) == 0 && len(d.Bands) > 0 {
			c.rasters, c.table = []string{path}, d.Metadata["IDENTIFIER"]
		}
	}
	if reader, able := host.(raster.VectorReader); able && slices.Contains(containerEndings, strings.ToLower(filepath.Ext(path))) {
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
		if page, found := strings.CutPrefix(name, "GTIFF_DIR:"); found {
			name = "page " + strings.Split(page, ":")[0]
		}
		names = append(names, name[strings.LastIndex(name, ":")+1:])
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" || strings.EqualFold(name, own) })
}

// StageLayer is [Stage] for an output with one layer of this name. It names the others that the file holds before they are lost.
func StageLayer(host raster.Host, path, layer string, overwrite bool, inputs []string, m job.Monitor) (*Staging, error) {
	return stageAmong(contentsOf(host, path).besides(layer), "choose another name", path, overwrite, inputs, m)
}

func stageAmong(others []string, advice, path string, overwrite bool, inputs []string, m job.Monitor) (*Staging, error) {
	s, err := Stage(path, overwrite, inputs)
	switch {
	case len(others) == 0:
	case err == nil:
		job.Warn(m, "%s is replaced whole, and so loses its layers %s", path, strings.Join(others, ", "))
	case job.CodeOf(err) == job.CodeExists:
		// The QGIS plugin knows this error by "would lose".
		err = job.Errorf(job.CodeExists, "%s exists, and replacing it would lose its layers %s; %s", path, strings.Join(others, ", "), advice)
	}
	return s, err
}

func (r Raster) stage(before contents, appending bool, m job.Monitor) (*Staging, error) {
	if appending {
		return Stage(r.Path, true, nil) // all that is there stays, an input too
	}
	inputs := r.Inputs
	if _, err := os.Stat(r.Path); err == nil && slices.ContainsFunc(r.Indexes, func(index string) bool { return mentions(index, filepath.Base(r.Path), true) }) {
		inputs = append(slices.Clone(inputs), r.Path)
	}
	own := cmp.Or(creationValue(r.Settings.Creation, "RASTER_TABLE"), strings.TrimSuffix(filepath.Base(r.Path), filepath.Ext(r.Path)))
	return stageAmong(before.besides(own), "add to it with --co "+appendOption+"=YES (and in a GeoPackage a new RASTER_TABLE), or choose another name",
		r.Path, r.Settings.Overwrite, inputs, m)
}

var indexInXML = regexp.MustCompile(`<IndexDataset>([^<]+)<`)

// mentions tells whether a tile index has a file's name among its bytes, where every vector format keeps its text.
func mentions(index, name string, follow bool) bool {
	if stem, isShapefile := strings.CutSuffix(index, ".shp"); isShapefile {
		index = stem + ".dbf"
	}
	data, _ := os.ReadFile(index) // most parts of a name are no file
	if link := indexInXML.FindSubmatch(data); link != nil && follow {
		return mentions(string(link[1]), name, false) || mentions(filepath.Join(filepath.Dir(index), string(link[1])), name, false)
	}
	return bytes.Contains(data, []byte(name))
}

// append adds the raster to a copy of the file, which takes its place only if it has kept all that was there.
func (r Raster) append(ctx context.Context, s *Staging, before contents, produce Producer, m job.Monitor) error {
	if err := duplicate(s.path, s.Path()); err != nil {
		return s.Failure(err)
	}
	// A database that a program has open keeps its latest changes in a log beside it.
	inUse := duplicate(s.path+"-wal", s.Path()+"-wal") == nil
	made, err := r.streamAndCopy(ctx, s, s.Path(), produce, m)
	if err != nil {
		return err
	}
	after := contentsOf(r.Host, s.Path())
	if len(after.rasters) != len(before.rasters)+1 || len(after.layers) != len(before.layers) {
		return job.Errorf(job.CodeUsage, "the format %s cannot add a raster to %s, and nothing was changed; leave out %s, and choose another name", r.Format.Name, s.name, appendOption)
	}
	for _, name := range slices.Backward(after.rasters) { // formats list them in different orders
		err = r.verify(s, made, name, m)
		if err == nil {
			break
		}
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	if inUse { // swapping the file under that program would damage it, so the trial is repeated on the file itself
		return r.copy(context.WithoutCancel(ctx), s, made, s.path, job.Part(m, 1, 1))
	}
	return s.Failure(os.Rename(s.Path(), s.path))
}

func duplicate(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	info, err := source.Stat()
	if err != nil {
		return err
	}
	copied, err := os.OpenFile(to, os.O_CREATE|os.O_WRONLY, info.Mode())
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, source)
	return errors.Join(err, copied.Close())
}
