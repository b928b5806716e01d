package output

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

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
	Indexes  []string // tile indexes, whose members it must not replace either
}

// A Producer hands all tiles of a raster to a sink.
type Producer func(ctx context.Context, sink raster.Sink, m job.Monitor) error

// Write checks what it can before the work, and publishes the file once it is complete.
func (r Raster) Write(ctx context.Context, produce Producer, m job.Monitor) error {
	before := contentsOf(r.Host, r.Path)
	appending := switchedOn(r.Settings.Creation, appendOption) && len(before.all()) > 0
	s, err := r.stage(before, appending, m)
	if err != nil {
		return err
	}
	defer s.Discard()
	if err := r.checkDisk(s); err != nil {
		return err
	}
	if err := r.probe(ctx, s); err != nil {
		return err
	}
	switch {
	case appending:
		return r.append(ctx, s, before, produce, m)
	case r.Format.Name == "GTiff":
		err = r.stream(ctx, s, s.Path(), r.Settings.Creation, produce, m)
	default:
		var made sample
		made, err = r.streamAndCopy(ctx, s, s.Path(), produce, m)
		if err == nil {
			err = cmp.Or(s.Failure(mendHeader(s)), r.verify(s, made, s.Path(), m))
		}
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
		return job.Errorf(job.CodeLimit, "%s would have %d x %d cells of %.6g x %.6g (the unit is the %s) and take at least %s, but its disk has %s free; "+
			"choose larger cells, a smaller --bbox or another disk", s.name, l.Width, l.Height, dx, dy, crs.Describe(l.CRS).MapUnit(), sizeInWords(needed), sizeInWords(free))
	}
	return nil
}

func sizeInWords(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB"}
	for ; bytes >= 999.5 && len(units) > 1; units = units[1:] {
		bytes /= 1000
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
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
func (r Raster) streamAndCopy(ctx context.Context, s *Staging, path string, produce Producer, m job.Monitor) (sample, error) {
	made := sample{path: s.Scratch("cells-" + filepath.Base(filepath.Dir(path)) + ".tif"), layout: r.Layout}
	watched := func(ctx context.Context, sink raster.Sink, m job.Monitor) error {
		return produce(ctx, &voidFinder{sink: sink, sample: &made}, m)
	}
	if err := r.stream(ctx, s, made.path, nil, watched, job.Part(m, 0, 0.5)); err != nil {
		return made, err
	}
	return made, r.copy(ctx, s, made, path, job.Part(m, 0.5, 1))
}

func (r Raster) copy(ctx context.Context, s *Staging, made sample, path string, m job.Monitor) error {
	options := r.Settings.Creation
	if r.Format.Name == "GTiff" {
		options = geoTIFFOptions(options, r.Settings.Threads())
	}
	if r.Format.Name == "COG" && creationValue(options, "NUM_THREADS") == "" {
		options = append(slices.Clone(options), fmt.Sprint("NUM_THREADS=", r.Settings.Threads()))
	}
	err := r.Host.Copy(ctx, made.path, path, r.Format.Name, options, m.Progress)
	return cmp.Or(ctx.Err(), s.Failure(err))
}

type stagedSink struct {
	file    raster.Sink
	staging *Staging
}

func (s stagedSink) Write(tile raster.Block) error { return s.staging.Failure(s.file.Write(tile)) }
