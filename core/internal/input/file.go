package input

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"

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
	files       []string
	scratch     []float32
}

// Open opens a raster and picks its band of heights. Where that takes a
// choice, or the raster holds no heights, the error lists the choices.
func Open(host raster.Host, name string, o option.Settings) (*File, error) {
	dataset, d, err := openDataset(host, name)
	if err != nil {
		return nil, err
	}
	band, err := chooseBand(name, d, o.Band)
	if err == nil && !raster.Georeferenced(d.Grid) && d.ControlPoints > 0 {
		err = job.Errorf(job.CodeInput, "%s is placed by control points, not on a regular grid; grid it first with gdalwarp", name)
	}
	if err == nil && d.Driver == "XYZ" {
		err = checkXYZ(name)
	}
	if err == nil {
		d.Files, err = inspectFiles(host, d)
	}
	if err != nil {
		return nil, errors.Join(err, dataset.Close())
	}
	s := &File{dataset: dataset, band: band, files: append([]string{name}, d.Files...)}
	s.info = raster.Info{Name: name, Grid: d.Grid, Band: d.Bands[band-1].Band, Metadata: d.Metadata}
	s.hostMask = s.info.Masked
	for i, b := range d.Bands {
		// GDAL makes a mask of an alpha band only if that holds small integers and there is no nodata.
		if b.Colour == "Alpha" && i+1 != band {
			s.alpha, s.info.Masked = i+1, true
		}
	}
	return s, nil
}

func openDataset(host raster.Host, name string) (raster.Dataset, raster.Description, error) {
	if name == "" {
		return nil, raster.Description{}, job.Errorf(job.CodeUsage, "the name of the input is empty; give a raster's path")
	}
	dataset, err := host.Open(name)
	if lower := strings.ToLower(name); err != nil && !strings.HasPrefix(name, "/vsi") {
		for ending, prefix := range map[string]string{".zip": "/vsizip/", ".gz": "/vsigzip/"} {
			if strings.HasSuffix(lower, ending) {
				if packed, packedErr := host.Open(prefix + name); packedErr == nil {
					dataset, err = packed, nil
				} else if members := zipMembers(host, name); len(members) == 1 {
					dataset, err = host.Open(members[0])
				} else if len(members) > 1 {
					return nil, raster.Description{}, job.Errorf(job.CodeInput, "%s holds %d rasters; give one of them as the input:\n  %s", name, len(members), strings.Join(members, "\n  "))
				}
			}
		}
	}
	if err != nil {
		if _, statErr := os.Stat(name); errors.Is(statErr, fs.ErrNotExist) && !strings.HasPrefix(name, "/vsi") && strings.LastIndex(name, ":") < 2 {
			return nil, raster.Description{}, job.Errorf(job.CodeIO, "%s does not exist; check the path", name)
		}
		return nil, raster.Description{}, job.Errorf(job.CodeInput, "%s cannot be opened as a raster (%v); %s", name, err, whyUnknown(name))
	}
	return dataset, dataset.Describe(), nil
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

// GridOf returns the grid of a raster, and the files that it is made of.
func GridOf(host raster.Host, name string) (raster.Grid, []string, error) {
	dataset, d, err := openDataset(host, name)
	if err != nil {
		return raster.Grid{}, nil, err
	}
	if len(d.Bands) == 0 {
		_, err = chooseBand(name, d, 0)
	}
	return d.Grid, append([]string{name}, d.Files...), errors.Join(err, dataset.Close())
}
