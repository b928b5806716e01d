package core

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"
)

// A FileSource is the band of heights in a raster file.
type FileSource struct {
	dataset     Dataset
	info        Info
	band, alpha int // alpha is 0 unless core has to read the alpha band itself
	hostMask    bool
	files       []string
	scratch     []float32
}

// OpenSource opens a raster and picks its band of heights. Where that takes a
// choice, or the raster holds no heights, the error lists the choices.
func OpenSource(host Host, name string, o Options) (_ *FileSource, err error) {
	defer Recover(&err)
	dataset, d, err := openDataset(host, name)
	if err != nil {
		return nil, err
	}
	band, err := chooseBand(name, d, o.band)
	if err == nil && d.GeoTransform == [6]float64{} && d.ControlPoints > 0 {
		err = Errorf(CodeInput, "%s is placed by control points, not on a regular grid; grid it first with gdalwarp", name)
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
	s := &FileSource{dataset: dataset, band: band, files: append([]string{name}, d.Files...)}
	s.info = Info{Name: name, Grid: d.Grid, Band: d.Bands[band-1].Band, Metadata: d.Metadata}
	s.hostMask = s.info.Masked
	for i, b := range d.Bands {
		// GDAL makes a mask of an alpha band only if that holds small integers and there is no nodata.
		if b.Colour == "Alpha" && i+1 != band {
			s.alpha, s.info.Masked = i+1, true
		}
	}
	return s, nil
}

func openDataset(host Host, name string) (Dataset, Description, error) {
	if name == "" {
		return nil, Description{}, Errorf(CodeUsage, "the name of the input is empty; give a raster's path")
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
					return nil, Description{}, Errorf(CodeInput, "%s holds %d rasters; give one of them as the input:\n  %s", name, len(members), strings.Join(members, "\n  "))
				}
			}
		}
	}
	if err != nil {
		if _, statErr := os.Stat(name); errors.Is(statErr, fs.ErrNotExist) && !strings.HasPrefix(name, "/vsi") && strings.LastIndex(name, ":") < 2 {
			return nil, Description{}, Errorf(CodeIO, "%s does not exist; check the path", name)
		}
		return nil, Description{}, Errorf(CodeInput, "%s cannot be opened as a raster (%v); %s", name, err, whyUnknown(name))
	}
	return dataset, dataset.Describe(), nil
}

func chooseBand(name string, d Description, wanted int) (int, error) {
	if len(d.Bands) == 0 {
		if len(d.Subdatasets) == 0 {
			return 0, Errorf(CodeInput, "%s holds no raster band; give a DEM", name)
		}
		var list strings.Builder
		for _, s := range d.Subdatasets {
			fmt.Fprintf(&list, "\n  %s  (%s)", s.Name, s.Description)
		}
		return 0, Errorf(CodeInput, "%s holds %d subdatasets; give one of them as the input:%s", name, len(d.Subdatasets), list.String())
	}
	var list strings.Builder
	var candidates []int
	colours := map[string]bool{}
	for i, b := range d.Bands {
		if colours[b.Colour] = true; b.Colour != "Alpha" {
			candidates = append(candidates, i+1)
		}
		if i < 20 {
			fmt.Fprintf(&list, "\n  %d: %s", i+1, strings.Join(strings.Fields(b.Description+" "+b.Type.String()+" "+strings.TrimPrefix(b.Colour, "Undefined")), " "))
		}
	}
	switch {
	case wanted > len(d.Bands):
		return 0, Errorf(CodeInput, "%s has no band %d; choose one with --band from:%s", name, wanted, list.String())
	case wanted > 0:
	case colours["Palette"]:
		return 0, Errorf(CodeInput, "%s has a colour palette, so it holds classes or a picture, not elevation; "+
			"give a DEM, or insist with --band if these values are heights:%s", name, list.String())
	case colours["Red"] && colours["Green"] && colours["Blue"]:
		return 0, Errorf(CodeInput, "%s is an RGB image, not elevation; give a DEM (decode Terrain-RGB first), "+
			"or choose with --band if one band holds heights:%s", name, list.String())
	case len(candidates) != 1:
		return 0, Errorf(CodeInput, "%s has %d bands; choose one with --band from:%s", name, len(d.Bands), list.String())
	default:
		wanted = candidates[0]
	}
	if !d.Bands[wanted-1].Type.known() {
		return 0, Errorf(CodeInput, "band %d of %s holds complex numbers, not elevation; give a DEM", wanted, name)
	}
	return wanted, nil
}

// Info implements [Source].
func (s *FileSource) Info() Info { return s.info }

// Files lists what the source reads: its name, its sidecars and a mosaic's members.
func (s *FileSource) Files() []string { return s.files }

// Read implements [Source].
func (s *FileSource) Read(dst Block) error {
	err := s.dataset.Read(s.band, dst)
	if s.info.Type == Int8 && dst.Type == Float32 {
		restoreSigns[float32](dst.Array())
	} else if s.info.Type == Int8 {
		restoreSigns[float64](dst.Array())
	}
	return s.blame(err)
}

// restoreSigns mends signed bytes, which GDAL before 3.7 reads as unsigned.
func restoreSigns[T float](a Array) {
	for j := range a.Height {
		row := rowOf[T](a, j)
		for i, v := range row {
			if v > math.MaxInt8 {
				row[i] = v - 256
			}
		}
	}
}

// ReadMask implements [Source].
func (s *FileSource) ReadMask(dst Block) error {
	if fill(dst.Data, 1); s.hostMask {
		if err := s.dataset.ReadMask(s.band, dst); err != nil {
			return s.blame(err)
		}
	}
	if s.alpha == 0 {
		return nil
	}
	s.scratch = sized(s.scratch, dst.cells())
	err := s.dataset.Read(s.alpha, Float32Block(dst.Window, s.scratch))
	for i, opacity := range s.scratch {
		if !(opacity > 0) {
			dst.Data[i] = 0
		}
	}
	return s.blame(err)
}

func (s *FileSource) blame(err error) error {
	if err == nil || CodeOf(err) != CodeIO {
		return err
	}
	return Errorf(CodeIO, "%s cannot be read (%w); it, or a file that it refers to, is cut short, damaged or missing, so fetch or make it again", s.info.Name, err)
}

// Close closes the file.
func (s *FileSource) Close() error { return s.dataset.Close() }
