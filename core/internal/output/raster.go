package output

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// BlockSide is the side of the blocks in the GeoTIFFs that demshep writes.
const BlockSide = 256

// A Raster describes a raster file to be written.
type Raster struct {
	Path     string
	Format   Format
	Layout   raster.Layout
	Settings option.Settings
	Version  string // of demshep, for the file's metadata
	// Product is what the metadata calls the cells. If it is empty, the settings tell.
	Product string
	// Method is what the metadata calls the interpolation, and Flags are the job's own options, if it has such.
	Method, Flags string
}

// A Producer hands all tiles of a raster to a sink.
type Producer func(ctx context.Context, sink raster.Sink, m job.Monitor) error

// A RasterFile is a raster that has been staged, and is ready to be written once.
type RasterFile struct {
	Raster
	staging *Staging
	before  contents // of the file that is there
}

// StageRaster checks all that can be checked before the work: the place, the disk and the format.
func (b *Batch) StageRaster(ctx context.Context, r Raster) (*RasterFile, error) {
	f := &RasterFile{Raster: r, before: contentsOf(b.Host, r.Path)}
	b.protect(r.Settings.SrcCRS, r.Settings.DstCRS, r.Settings.BBoxCRS, r.Settings.Cutline.CRS) // each may be a file
	var err error
	holdsSomething := !f.before.empty() || isText(r.Path) && isRegular(r.Path)
	if f.given().switchedOn(appendOption) && holdsSomething {
		f.staging, err = b.stageExtension(r.Path)
	} else {
		table := cmp.Or(f.given().value("RASTER_TABLE"), stemOf(filepath.Base(r.Path)))
		advice := "add to it with --co " + appendOption + "=YES (and in a GeoPackage a new RASTER_TABLE), " +
			"or choose another name"
		f.staging, err = b.stageOver(r.Path, f.before.besides(table), advice)
	}
	if err != nil {
		return nil, err
	}
	f.staging.retireRaster(f.before.files)
	f.staging.retireCompanions()
	f.Product = f.product()
	f.Layout.Metadata = f.metadata()
	if err := f.checkDisk(); err != nil {
		return nil, err
	}
	if err := f.probe(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

// Write makes the file in its hidden folder, and checks it. [Batch.Commit] publishes it.
func (f *RasterFile) Write(ctx context.Context, produce Producer, m job.Monitor) error {
	var err error
	switch {
	case f.staging.extends:
		return f.append(ctx, produce, m)
	case f.Format.Name == "GTiff" && !f.Settings.DstAlpha:
		err = f.writeDirectly(ctx, produce, m)
	default:
		err = f.writeByCopy(ctx, produce, m)
	}
	if err == nil {
		f.warnOfLostHeightReference()
	}
	return err
}

func (f *RasterFile) writeDirectly(ctx context.Context, produce Producer, m job.Monitor) error {
	path := f.staging.Path()
	if !f.given().mayAlterCells() {
		return f.stream(ctx, path, f.given(), produce, m)
	}
	made := newWitness(f.Layout)
	if err := f.stream(ctx, path, f.given(), made.watch(produce), m); err != nil {
		return err
	}
	return f.verify(made, path, f.staging.batch.Monitor)
}

func (f *RasterFile) writeByCopy(ctx context.Context, produce Producer, m job.Monitor) error {
	path := f.staging.Path()
	made, err := f.writeWitnessed(ctx, path, produce, m)
	if err != nil {
		return err
	}
	if err := f.checkComplete(path); err != nil {
		return err
	}
	if err := f.staging.mendHeader(); err != nil {
		return err
	}
	return f.verify(made, path, f.staging.batch.Monitor)
}

// stream writes a GeoTIFF, and checks that all of it reached the disk.
func (f *RasterFile) stream(ctx context.Context, path string, given creation, produce Producer, m job.Monitor) error {
	if err := f.fill(ctx, path, given.forGeoTIFF(f.Settings.Threads()), produce, m); err != nil {
		return err
	}
	return f.staging.Failure(checkWrittenTIFF(path, given.switchedOn("SPARSE_OK")))
}

func (f *RasterFile) fill(ctx context.Context, path string, c creation, produce Producer, m job.Monitor) (err error) {
	file, err := f.create(path, c)
	if err != nil {
		return f.staging.Failure(err)
	}
	defer func() { err = cmp.Or(err, f.staging.Failure(file.Close())) }()
	var sink raster.Sink = stagedSink{file: file, staging: f.staging}
	if narrow, isNarrow := narrowingOf(f.Format, f.given(), f.Layout.Type); isNarrow {
		sink = &narrowSink{narrowing: narrow, nodata: f.Layout.Nodata, next: sink}
	}
	return produce(ctx, sink, m)
}

func (f *RasterFile) create(path string, options creation) (raster.Output, error) {
	file, err := f.staging.batch.Host.CreateGeoTIFF(path, f.Layout, options)
	if err != nil || !f.Settings.DstAlpha {
		return file, err
	}
	return f.withAlpha(file, options)
}

// workingPath returns where the cells are written if the output is made by copying.
func (f *RasterFile) workingPath() string { return f.staging.Scratch("cells.tif") }

// copySource returns the raster of which the output is a copy.
func (f *RasterFile) copySource() string {
	if f.Settings.DstAlpha {
		return f.staging.Scratch("bands.vrt")
	}
	return f.workingPath()
}

// writeWitnessed writes a format other than a plain GeoTIFF, and returns what the file should hold.
func (f *RasterFile) writeWitnessed(ctx context.Context, to string, produce Producer, m job.Monitor) (*witness, error) {
	made := newWitness(f.Layout)
	if f.isSurferGrid() {
		return made, f.writeSurferGrid(ctx, to, made.watch(produce), m)
	}
	return made, f.copyThroughGeoTIFF(ctx, to, made.watch(produce), m)
}

// copyThroughGeoTIFF makes the file of a GeoTIFF, since many drivers can only copy, and few take tiles well.
func (f *RasterFile) copyThroughGeoTIFF(ctx context.Context, to string, produce Producer, m job.Monitor) error {
	const streamShare = 0.5 // of the progress
	if err := f.stream(ctx, f.workingPath(), nil, produce, job.Part(m, 0, streamShare)); err != nil {
		return err
	}
	if f.Settings.DstAlpha {
		if err := f.joinAlpha(); err != nil {
			return f.staging.Failure(err)
		}
	}
	return f.copy(ctx, to, job.Part(m, streamShare, 1))
}

func (f *RasterFile) copy(ctx context.Context, to string, m job.Monitor) error {
	err := f.staging.batch.Host.Copy(ctx, f.copySource(), to, f.Format.Name, f.copyOptions(), m.Progress)
	return cmp.Or(ctx.Err(), f.staging.Failure(err))
}

// checkComplete looks for the signs of a full disk in a copy, which many drivers do not report.
func (f *RasterFile) checkComplete(path string) error {
	if f.Format.isTIFF() {
		mayHaveHoles := f.given().switchedOn("SPARSE_OK") || f.staging.extends
		return f.staging.Failure(checkWrittenTIFF(path, mayHaveHoles))
	}
	return f.staging.Failure(checkRoom(filepath.Dir(path), ""))
}

// A stagedSink words the errors of a file under the name that the user knows.
type stagedSink struct {
	file    raster.Sink
	staging *Staging
}

func (s stagedSink) Write(tile raster.Block) error { return s.staging.Failure(s.file.Write(tile)) }
