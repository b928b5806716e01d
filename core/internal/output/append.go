package output

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
)

// appendOption is GDAL's creation option for adding a raster to a file that holds others.
const appendOption = "APPEND_SUBDATASET"

// stageExtension is [Batch.Stage] for adding to a file. All that is in it stays, so it may be an input too.
func (b *Batch) stageExtension(path string) (*Staging, error) {
	s, err := b.place(path)
	if err != nil {
		return nil, err
	}
	s.extends = true
	return s, s.makeFolder()
}

// append adds the raster to a copy of the file, which takes its place only if it has kept all that was there.
func (f *RasterFile) append(ctx context.Context, produce Producer, m job.Monitor) error {
	s := f.staging
	// A database that a program has open keeps its latest changes in a log beside it.
	inUse := exists(s.path + "-wal")
	if inUse {
		if err := duplicate(s.path+"-wal", s.Path()+"-wal"); err != nil {
			return s.Failure(err)
		}
	} else {
		s.batch.watched.Add(s.path) // what another program adds meanwhile would be lost
	}
	if err := duplicate(s.path, s.Path()); err != nil {
		return s.Failure(err)
	}
	made, err := f.writeWitnessed(ctx, s.Path(), produce, m)
	if err != nil {
		return err
	}
	if err := f.checkComplete(s.Path()); err != nil {
		return err
	}
	if err := f.verifyAdded(made); err != nil {
		return err
	}
	if inUse {
		// Swapping the file under that program would damage it, so the trial is repeated on the file itself.
		s.changeInPlace = func() error {
			return f.copy(context.WithoutCancel(ctx), s.path, job.Part(m, 1, 1))
		}
	}
	return nil
}

// verifyAdded checks that the staged file holds all that it held before, and the new raster.
func (f *RasterFile) verifyAdded(made *witness) error {
	s := f.staging
	after := contentsOf(s.batch.Host, s.Path())
	if len(after.rasters) != len(f.before.rasters)+1 || len(after.layers) != len(f.before.layers) {
		return job.Errorf(job.CodeUsage, "the format %s cannot add a raster to %s, and nothing was changed; "+
			"leave out %s, and choose another name", f.Format.Name, s.name, appendOption)
	}
	var err error
	for _, name := range slices.Backward(after.rasters) { // formats list them in different orders
		err = f.verify(made, name, s.batch.Monitor)
		if err == nil {
			break
		}
	}
	return err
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
