package core

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core/internal/wkt"
)

// ResampleFile writes the heights of the raster src, or the terrain product
// that the options name, to dst. The output appears only when it is complete:
// after an error or a cancellation, whatever was at dst is as it was.
func ResampleFile(ctx context.Context, host Host, src, dst string, o Options, m Monitor) (_ Layout, err error) {
	defer Recover(&err)
	if err := o.checkTarget(); err != nil {
		return Layout{}, err
	}
	format, err := chooseDriver(host, dst, o.format)
	if err != nil {
		return Layout{}, err
	}
	plan, err := openPlan(host, src, o, format)
	if err != nil {
		return Layout{}, err
	}
	defer plan.Close()
	if err := format.checkGrid(plan.layout.Grid); err != nil {
		return Layout{}, err
	}
	staging, err := Stage(dst, o.overwrite, plan.inputs)
	if err != nil {
		return Layout{}, err
	}
	defer staging.Discard()
	if err := checkDisk(staging, plan.Plan, format.Name == "GTiff" && compressed(o.creation)); err != nil {
		return Layout{}, err
	}
	host.AdviseCache(plan.cacheBytes())
	if err := writeRaster(ctx, host, plan.Plan, staging, format, o, m); err != nil {
		return Layout{}, err
	}
	warnOfLostHeightReference(host, staging, plan.layout.CRS, m)
	staging.obsolete = sidecarsOf(host, staging.path)
	if err := ctx.Err(); err != nil {
		return Layout{}, err
	}
	return plan.layout, staging.Commit()
}

// bestCompression is the most that heights are believed to shrink when the disk is checked.
const bestCompression = 50

func checkDisk(s *Staging, p *Plan, compressed bool) error {
	l := p.layout
	needed := float64(l.Width) * float64(l.Height) * float64(l.Type.Size())
	if compressed {
		needed /= bestCompression
	}
	if free, known := freeSpace(s.folder); known && needed > free {
		dx, dy := l.affine().cellSize()
		return Errorf(CodeLimit, "%s would have %d x %d cells of %.6g x %.6g (the unit is the %s) and take at least %.2f GB, but its disk has %.2f GB free; "+
			"choose larger cells, a smaller --bbox or another disk", s.name, l.Width, l.Height, dx, dy, unitName(l.CRS), needed/1e9, free/1e9)
	}
	return nil
}

// writeRaster streams into a GeoTIFF. Any other format is copied from one,
// since many drivers can only copy, and few take tiles well.
func writeRaster(ctx context.Context, host Host, p *Plan, s *Staging, format Driver, o Options, m Monitor) error {
	path, options, share := s.Path(), o.creation, 1.0
	if format.Name != "GTiff" {
		path, options, share = s.Scratch("cells.tif"), nil, 0.5
	}
	output, err := host.CreateGeoTIFF(path, p.layout, geoTIFFOptions(options, p.threads))
	if err != nil {
		return s.failure(err)
	}
	first := m
	first.Progress = func(done float64) { m.progress(done * share) }
	err = func() (err error) {
		defer func() {
			if closeErr := output.Close(); err == nil {
				err = s.failure(closeErr)
			}
		}()
		return p.Run(ctx, stagedSink{output, s}, first)
	}()
	if err != nil || format.Name == "GTiff" {
		return err
	}
	err = host.Copy(ctx, path, s.Path(), format.Name, o.creation, func(done float64) { m.progress(share + done*(1-share)) })
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err == nil {
		err = checkCopy(host, s.Path(), p.layout)
	}
	return s.failure(errors.Join(err, mendHeader(s)))
}

type stagedSink struct {
	Output
	staging *Staging
}

func (s stagedSink) Write(tile Block) error { return s.staging.failure(s.Output.Write(tile)) }

// checkCopy reads a copy's last cell, because some drivers do not report a full disk.
func checkCopy(host Host, path string, layout Layout) error {
	dataset, err := host.Open(path)
	if err != nil {
		return err
	}
	defer dataset.Close()
	d := dataset.Describe()
	if d.Width != layout.Width || d.Height != layout.Height || len(d.Bands) == 0 {
		return errors.New("the format did not keep the grid")
	}
	return dataset.Read(1, Float32Block(Window{d.Width - 1, d.Height - 1, 1, 1}, make([]float32, 1)))
}

// warnOfLostHeightReference speaks up where a format drops the vertical CRS, which GDAL does in silence.
func warnOfLostHeightReference(host Host, s *Staging, crs string, m Monitor) {
	wanted := wkt.Describe(crs)
	if wanted.Vertical == "" || m.Warning == nil {
		return
	}
	if dataset, err := host.Open(s.Path()); err == nil {
		defer dataset.Close()
		if wkt.Describe(dataset.Describe().CRS).Vertical == "" {
			m.Warning(fmt.Sprintf("the format of %s cannot record the vertical CRS %q; the heights still refer to it", s.name, wanted.VerticalName))
		}
	}
}

// mendHeader takes the hidden folder out of an ENVI header, which quotes its raster's path.
func mendHeader(s *Staging) error {
	header := strings.TrimSuffix(s.Path(), filepath.Ext(s.path)) + ".hdr"
	text, err := os.ReadFile(header)
	if err != nil || header == s.Path() {
		return nil
	}
	return os.WriteFile(header, bytes.ReplaceAll(text, []byte(s.Path()), []byte(filepath.Base(s.path))), 0o666)
}

// sidecarsOf lists the files that accompany an existing raster and bear its name.
func sidecarsOf(host Host, path string) (sidecars []string) {
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	dataset, err := host.Open(path)
	if err != nil {
		return nil
	}
	defer dataset.Close()
	d := dataset.Describe()
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if extension := filepath.Ext(path); len(extension) > 2 {
		// GDAL does not list a world file that it has no use for, but other programs prefer it.
		d.Files = append(d.Files, stem+extension[:2]+extension[len(extension)-1:]+"w", path+"w")
	}
	for _, file := range d.Files {
		// A mosaic lists its members, which are rasters of their own.
		if d.Driver != "VRT" && strings.HasPrefix(filepath.Clean(file), filepath.Clean(stem)+".") {
			sidecars = append(sidecars, filepath.Join(filepath.Dir(path), filepath.Base(file)))
		}
	}
	return sidecars
}
