package output

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// probeSide is the most cells along a side of the raster on which a format is tried.
const probeSide = 8

// probe writes a few cells in the format, to find out before the long work whether it can keep this grid.
func (f *RasterFile) probe(ctx context.Context) error {
	if f.Format.Name == "GTiff" || f.Format.Name == "COG" && !f.given().mayAlterCells() {
		return nil
	}
	small := *f
	small.Layout.Width = min(f.Layout.Width, probeSide)
	small.Layout.Height = min(f.Layout.Height, probeSide)
	path, err := small.try(ctx)
	switch {
	case err == nil:
		return f.checkSidecarsEarly(path)
	case f.Settings.DstAlpha && small.worksWithoutAlpha(ctx):
		return job.Errorf(job.CodeUsage, "the format %s has no alpha band; leave out --dst-alpha, or write a GeoTIFF",
			f.Format.Name)
	case job.CodeOf(err) != job.CodeUsage && small.worksOnPlainGrid(ctx):
		return f.refusal("cannot hold this grid")
	case job.CodeOf(err) != job.CodeUsage:
		return nil // some formats take only certain sizes, so a failure to write proves nothing
	}
	for i, pair := range f.given() {
		without := small
		without.Settings.Creation = slices.Delete(slices.Clone(f.given()), i, i+1)
		if _, err := without.try(ctx); err == nil {
			return job.Errorf(job.CodeUsage, "with the creation option %s, the format %s does not keep the cells "+
				"that demshep computed; leave it out, and choose the grid with --dst-crs and --resolution",
				pair, f.Format.Name)
		}
	}
	return err
}

func (f RasterFile) worksWithoutAlpha(ctx context.Context) bool {
	f.Settings.DstAlpha = false
	_, err := f.try(ctx)
	return err == nil
}

// worksOnPlainGrid tells whether it is the grid's rotation, row order or oblong cells that the format fails at.
func (f RasterFile) worksOnPlainGrid(ctx context.Context) bool {
	given := raster.AffineOf(f.Layout.Grid)
	side, _ := given.CellSize()
	plain := raster.Affine{X: given.X, XPerColumn: side, Y: given.Y, YPerRow: -side}
	if plain == given {
		return false
	}
	f.Layout.GeoTransform = plain.GeoTransform()
	_, err := f.try(ctx)
	return err == nil
}

// try writes a ramp in a folder of its own, and reads it back.
func (f *RasterFile) try(ctx context.Context) (path string, err error) {
	folder, err := os.MkdirTemp(f.staging.folder, "probe-")
	if err != nil {
		return "", err
	}
	path = filepath.Join(folder, filepath.Base(f.staging.path))
	made, err := f.writeWitnessed(ctx, path, f.produceRamp, job.Monitor{})
	if err != nil {
		return "", err
	}
	return path, f.verify(made, path, job.Monitor{})
}

// produceRamp rises differently along each axis, so that any flip shows, and stays within a signed byte.
func (f *RasterFile) produceRamp(_ context.Context, sink raster.Sink, _ job.Monitor) error {
	const base, perRow, perColumn = 10, 9, 5
	whole := raster.Whole(f.Layout.Grid)
	values := make([]float64, 0, whole.Cells())
	for row := range whole.Height {
		for column := range whole.Width {
			values = append(values, float64(base+perRow*row+perColumn*column))
		}
	}
	tile := raster.Block{
		Window: raster.Window(whole),
		Type:   f.Layout.Type,
		Data:   make([]byte, len(values)*f.Layout.Type.Size()),
	}
	raster.Copy(tile.Array(), raster.BlockOf(whole, values).Array())
	return sink.Write(tile)
}

// checkSidecarsEarly refuses now what the commit would refuse: the probe has the same sidecars as the output.
func (f *RasterFile) checkSidecarsEarly(probe string) error {
	s := f.staging
	sidecars, err := s.sidecarsBeside(probe)
	if err != nil || s.extends {
		return err
	}
	for _, sidecar := range sidecars {
		if s.mayKeep(sidecar) {
			continue
		}
		if err := s.mayReplaceSidecar(sidecar.to); err != nil {
			return err
		}
	}
	return nil
}
