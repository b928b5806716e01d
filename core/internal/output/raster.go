package output

import (
	"cmp"
	"context"
	"errors"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// BlockSide is the side of the blocks in the GeoTIFFs that demshep writes.
const BlockSide = 256

// bestCompression is the most that heights are believed to shrink when the disk is checked.
const bestCompression = 50

// A Raster is a raster file to be written.
type Raster struct {
	Host     raster.Host
	Path     string
	Format   Format
	Layout   raster.Layout
	Settings option.Settings
	Inputs   []string // the files that it must not replace
}

// A Producer hands all tiles of a raster to a sink.
type Producer func(ctx context.Context, sink raster.Sink, m job.Monitor) error

// Write checks what it can before the work, and publishes the file once it is complete.
func (r Raster) Write(ctx context.Context, produce Producer, m job.Monitor) error {
	if err := r.Format.CheckGrid(r.Layout.Grid); err != nil {
		return err
	}
	s, err := Stage(r.Path, r.Settings.Overwrite, r.Inputs)
	if err != nil {
		return err
	}
	defer s.Discard()
	if err := r.checkDisk(s); err != nil {
		return err
	}
	if r.Format.Name == "GTiff" {
		err = r.stream(ctx, s, s.Path(), r.Settings.Creation, produce, m)
	} else {
		err = r.streamAndCopy(ctx, s, produce, m)
	}
	if err != nil {
		return err
	}
	warnOfLostHeightReference(r.Host, s, r.Layout.CRS, m)
	s.RetireRaster(r.Host)
	if err := ctx.Err(); err != nil {
		return err
	}
	return s.Commit()
}

func (r Raster) checkDisk(s *Staging) error {
	l := r.Layout
	needed := float64(l.Width) * float64(l.Height) * float64(l.Type.Size())
	if r.Format.Name == "GTiff" && compressed(r.Settings.Creation) {
		needed /= bestCompression
	}
	if free, known := freeSpace(s.folder); known && needed > free {
		dx, dy := raster.AffineOf(l.Grid).CellSize()
		return job.Errorf(job.CodeLimit, "%s would have %d x %d cells of %.6g x %.6g (the unit is the %s) and take at least %.2f GB, but its disk has %.2f GB free; "+
			"choose larger cells, a smaller --bbox or another disk", s.name, l.Width, l.Height, dx, dy, crs.Describe(l.CRS).MapUnit(), needed/1e9, free/1e9)
	}
	return nil
}

// stream writes a GeoTIFF.
func (r Raster) stream(ctx context.Context, s *Staging, path string, creation []string, produce Producer, m job.Monitor) (err error) {
	file, err := r.Host.CreateGeoTIFF(path, r.Layout, geoTIFFOptions(creation, r.Settings.Threads()))
	if err != nil {
		return s.Failure(err)
	}
	defer func() { err = cmp.Or(err, s.Failure(file.Close())) }()
	return produce(ctx, stagedSink{file, s}, m)
}

// streamAndCopy makes any other format of a GeoTIFF, since many drivers can only copy, and few take tiles well.
func (r Raster) streamAndCopy(ctx context.Context, s *Staging, produce Producer, m job.Monitor) error {
	cells := s.Scratch("cells.tif")
	if err := r.stream(ctx, s, cells, nil, produce, job.Part(m, 0, 0.5)); err != nil {
		return err
	}
	err := r.Host.Copy(ctx, cells, s.Path(), r.Format.Name, r.Settings.Creation, job.Part(m, 0.5, 1).Progress)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err == nil {
		err = checkCopy(r.Host, s.Path(), r.Layout)
	}
	return s.Failure(errors.Join(err, mendHeader(s)))
}

type stagedSink struct {
	file    raster.Sink
	staging *Staging
}

func (s stagedSink) Write(tile raster.Block) error { return s.staging.Failure(s.file.Write(tile)) }
