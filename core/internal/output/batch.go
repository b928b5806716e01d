package output

import (
	"context"
	"io/fs"
	"os"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/watch"
)

// A Batch is the outputs of one job. Fill in its fields, defer [Batch.Discard], stage every output before the work,
// and call [Batch.Commit] after it.
type Batch struct {
	Host       raster.Host // may be nil if only plain files are staged
	Inputs     []string    // all that the job reads, by any name that GDAL takes
	Indexes    []string    // tile indexes among the inputs, whose members are inputs too
	Overwrite  bool
	KeepLayers bool        // even Overwrite replaces no file that holds other layers
	Monitor    job.Monitor // hears the warnings

	staged     []*Staging
	inputFiles []fs.FileInfo
	watched    watch.Files
}

// Stage checks that a path may be written, and makes the hidden folder in which to write it.
func (b *Batch) Stage(path string) (*Staging, error) {
	s, err := b.place(path)
	if err != nil {
		return nil, err
	}
	if err := s.mayReplaceMain(); err != nil {
		return nil, err
	}
	return s, s.makeFolder()
}

// place finds where an output goes, and refuses a place that another output of the batch has.
func (b *Batch) place(path string) (*Staging, error) {
	s, err := newStaging(b, path)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(b.staged, func(other *Staging) bool { return other.path == s.path }) {
		return nil, job.Errorf(job.CodeUsage, "%s is named for two outputs; give each a file of its own", path)
	}
	if len(b.staged) == 0 {
		b.protect(b.Inputs...)
	}
	b.staged = append(b.staged, s)
	return s, nil
}

// protect keeps files from being replaced, and keeps the outputs from being published if one of the files changes.
func (b *Batch) protect(names ...string) {
	b.watched.Add(names...)
	for _, name := range names {
		for _, path := range raster.FilesIn(name) {
			if info, err := os.Stat(path); err == nil {
				b.inputFiles = append(b.inputFiles, info)
			}
		}
	}
}

// isInput tells whether a path leads to a file that the job reads, also by way of a link.
func (b *Batch) isInput(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	return slices.ContainsFunc(b.inputFiles, func(input fs.FileInfo) bool { return os.SameFile(info, input) })
}

// Commit moves all outputs into place. If it fails, what was there before is there again.
func (b *Batch) Commit(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := b.watched.Check(); err != nil {
		return err
	}
	var plan publication
	for _, s := range b.staged {
		if err := plan.add(s); err != nil {
			return err
		}
	}
	return plan.carryOut()
}

// Discard removes the hidden folders and whatever was not committed.
func (b *Batch) Discard() {
	for _, s := range b.staged {
		s.Discard()
	}
}
