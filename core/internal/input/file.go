package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A File is the band of heights in a raster file.
type File struct {
	dataset     raster.Dataset
	info        raster.Info
	band, alpha int // alpha is 0 unless core has to read the alpha band itself
	hostMask    bool
	covered     []raster.Rect // the parts of a VRT that have a member; nil for any other raster
	files       []string
	indexes     []string
	overviews   []int
	scratch     []float32
}

// Open opens a raster and picks its band of heights. Where that takes a
// choice, or the raster holds no heights, the error lists the choices.
func Open(host raster.Host, name string, o option.Settings, messages *job.Messages) (*File, error) {
	dataset, d, err := openDataset(host, name, o.Opening, messages)
	if err != nil {
		return nil, err
	}
	s := &File{dataset: dataset, overviews: d.Overviews}
	if err := s.describe(host, name, d, o, messages); err != nil {
		return nil, errors.Join(err, dataset.Close())
	}
	return s, nil
}

func (s *File) describe(host raster.Host, name string, d raster.Description, o option.Settings, messages *job.Messages) (err error) {
	s.band, err = chooseBand(name, d, o.Band)
	if err != nil {
		return err
	}
	if d.Fault != "" {
		// A damaged .prj costs only the CRS. Any other fault may have cost cells.
		if _, err := os.Stat(strings.TrimSuffix(name, filepath.Ext(name)) + ".prj"); err != nil || d.CRS != "" {
			return job.Errorf(job.CodeInput, "%s is damaged or cut short (%s); fetch or make it again", name, d.Fault)
		}
		messages.Warn("the .prj file of %s cannot be read (%s), so it has no CRS; mend it, or give --src-crs", name, d.Fault)
	}
	if !raster.Georeferenced(d.Grid) && d.ControlPoints > 0 {
		return job.Errorf(job.CodeInput, "%s is placed by control points, not on a regular grid; grid it first with gdalwarp", name)
	}
	if err := placeByAxes(host, name, &d, messages); err != nil {
		return err
	}
	behind, err := inspectFiles(host, name, d, messages)
	if err != nil {
		return err
	}
	s.files, s.indexes = behind.files, behind.indexes
	s.info = raster.Info{Name: name, Grid: d.Grid, Band: d.Bands[s.band-1].Band, Metadata: d.Metadata, Epoch: d.Epoch}
	if strings.HasSuffix(d.Driver, "Grid") && slices.ContainsFunc(o.Opening, func(v string) bool { return strings.EqualFold(v, "DATATYPE=Float64") }) {
		s.info.Type = raster.Float64
	}
	s.hostMask = s.info.Masked
	for i, b := range d.Bands {
		// GDAL makes a mask of an alpha band only if that holds small integers and there is no nodata.
		if b.Colour == "Alpha" && i+1 != s.band {
			s.alpha, s.info.Masked = i+1, true
		}
	}
	s.covered = coverage(behind.nested, name, d, s.band, o, messages)
	s.info.Masked = s.info.Masked || s.covered != nil
	s.info, err = Relabelled(s.info, o, host)
	return err
}

// Relabelled gives a source the CRS that the options name, if they name one. The projector may be nil.
func Relabelled(info raster.Info, o option.Settings, projector raster.Projector) (raster.Info, error) {
	if o.SrcCRS == "" {
		return info, nil
	}
	system, err := o.SrcCRS, error(nil)
	if projector != nil {
		system, err = projector.ParseCRS(o.SrcCRS)
	} else if crs.Describe(system).Name == "" {
		err = errors.New("without GDAL it must be WKT")
	}
	if err != nil {
		return info, job.Errorf(job.CodeUsage, "--src-crs %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830", o.SrcCRS, err)
	}
	info.CRS = system
	return info, nil
}

func chooseBand(name string, d raster.Description, wanted int) (int, error) {
	if len(d.Bands) == 0 {
		if len(d.Subdatasets) == 0 {
			return 0, job.Errorf(job.CodeInput, "%s holds no raster band; give a DEM", name)
		}
		var list strings.Builder
		for _, s := range d.Subdatasets {
			fmt.Fprintf(&list, "\n  %s  (%s)", s.Name, s.Description)
		}
		return 0, job.Errorf(job.CodeInput, "%s holds %d subdatasets; give one of them as the input:%s", name, len(d.Subdatasets), list.String())
	}
	var list strings.Builder
	var candidates []int
	colours := map[string]bool{}
	for i, b := range d.Bands {
		colours[b.Colour] = true
		if b.Colour != "Alpha" {
			candidates = append(candidates, i+1)
		}
		if i < 20 {
			fmt.Fprintf(&list, "\n  %d: %s", i+1, strings.Join(strings.Fields(b.Description+" "+b.Type.String()+" "+strings.TrimPrefix(b.Colour, "Undefined")), " "))
		}
	}
	switch {
	case wanted > len(d.Bands):
		return 0, job.Errorf(job.CodeInput, "%s has no band %d; choose one with --band from:%s", name, wanted, list.String())
	case wanted > 0:
	case colours["Palette"]:
		return 0, job.Errorf(job.CodeInput, "%s has a colour palette, so it holds classes or a picture, not elevation; "+
			"give a DEM, or insist with --band if these values are heights:%s", name, list.String())
	case colours["Red"] && colours["Green"] && colours["Blue"]:
		return 0, job.Errorf(job.CodeInput, "%s is an RGB image, not elevation; give a DEM (decode Terrain-RGB first), "+
			"or choose with --band if one band holds heights:%s", name, list.String())
	case len(candidates) != 1:
		return 0, job.Errorf(job.CodeInput, "%s has %d bands; choose one with --band from:%s", name, len(d.Bands), list.String())
	default:
		wanted = candidates[0]
	}
	if d.Bands[wanted-1].Type.Size() == 0 {
		return 0, job.Errorf(job.CodeInput, "band %d of %s holds complex numbers, not elevation; give a DEM", wanted, name)
	}
	return wanted, nil
}

// Info implements [raster.Source].
func (s *File) Info() raster.Info { return s.info }

// Files lists what the source reads: its name, its sidecars and a mosaic's members.
func (s *File) Files() []string { return s.files }

// Indexes lists the tile indexes behind the source, which name their members only inside.
func (s *File) Indexes() []string { return s.indexes }

// Overviews lists the widths of the raster's overviews.
func (s *File) Overviews() []int { return s.overviews }

// Read implements [raster.Source].
func (s *File) Read(dst raster.Block) error {
	err := s.dataset.Read(s.band, dst)
	if s.info.Type == raster.Int8 && dst.Type == raster.Float32 {
		restoreSigns[float32](dst.Array())
	} else if s.info.Type == raster.Int8 {
		restoreSigns[float64](dst.Array())
	}
	return s.blame(err)
}

// restoreSigns mends signed bytes, which GDAL before 3.7 reads as unsigned.
func restoreSigns[T raster.Float](a raster.Array) {
	for j := range a.Height {
		row := raster.Row[T](a, j)
		for i, v := range row {
			if v > math.MaxInt8 {
				row[i] = v - 256
			}
		}
	}
}

// ReadMask implements [raster.Source].
func (s *File) ReadMask(dst raster.Block) error {
	raster.Fill(dst.Data, 1)
	if s.hostMask {
		if err := s.dataset.ReadMask(s.band, dst); err != nil {
			return s.blame(err)
		}
	}
	if s.covered != nil {
		maskUncovered(dst, s.covered)
	}
	if s.alpha == 0 {
		return nil
	}
	s.scratch = raster.Sized(s.scratch, dst.Width*dst.Height)
	err := s.dataset.Read(s.alpha, raster.BlockOf(raster.Rect(dst.Window), s.scratch))
	for i, opacity := range s.scratch {
		if !(opacity > 0) {
			dst.Data[i] = 0
		}
	}
	return s.blame(err)
}

func (s *File) blame(err error) error {
	if err == nil || job.CodeOf(err) != job.CodeIO {
		return err
	}
	return job.Errorf(job.CodeIO, "%s cannot be read (%w); it, or a file that it refers to, is cut short, damaged or missing, so fetch or make it again", s.info.Name, err)
}

// Close closes the file.
func (s *File) Close() error { return s.dataset.Close() }

// GridOf returns the grid of a raster with the epoch of its coordinates, and the files that it is made of.
func GridOf(host raster.Host, name string, messages *job.Messages) (raster.Info, []string, error) {
	dataset, d, err := openDataset(host, name, nil, messages)
	if err != nil {
		return raster.Info{}, nil, err
	}
	if len(d.Bands) == 0 {
		_, err = chooseBand(name, d, 0)
	}
	err = cmp.Or(err, placeByAxes(host, name, &d, messages))
	return raster.Info{Grid: d.Grid, Epoch: d.Epoch}, append([]string{name}, d.Files...), errors.Join(err, dataset.Close())
}
