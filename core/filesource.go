package core

import (
	"context"

	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A FileSource is the band of heights in a raster file, or in a mosaic of several.
type FileSource struct{ inputs *mosaic.Mosaic }

// OpenSource opens a raster and picks its band of heights. Where that takes a
// choice, or the raster holds no heights, the error lists the choices. A name may
// be a wildcard, or "@" and a file that lists names; the option "add-input" adds more.
func OpenSource(host Host, name string, o Options) (*FileSource, error) {
	return OpenSourceContext(context.Background(), host, name, o, Monitor{})
}

// OpenSourceContext is [OpenSource] for a caller that may cancel it, since thousands of tiles or a large text take long
// to open. Meanwhile the monitor hears a progress of 0 several times a second. The context must last as long as the
// source is read.
func OpenSourceContext(ctx context.Context, host Host, name string, o Options, m Monitor) (_ *FileSource, err error) {
	defer Recover(&err)
	inputs, err := mosaic.Open(ctx, host, name, *o.settings(), m)
	if err != nil {
		return nil, err
	}
	return &FileSource{inputs: inputs}, nil
}

// Info implements [Source].
func (s *FileSource) Info() Info { return s.inputs.Source.Info() }

// Files lists what the source reads: its name, its sidecars and a mosaic's members.
func (s *FileSource) Files() []string { return s.inputs.Files }

// Read implements [Source].
func (s *FileSource) Read(dst Block) error { return s.inputs.Source.Read(dst) }

// ReadMask implements [Source].
func (s *FileSource) ReadMask(dst Block) error { return s.inputs.Source.ReadMask(dst) }

// Close closes the file.
func (s *FileSource) Close() error { return s.inputs.Close() }

// An origin is what a job knows of its source.
type origin struct {
	source    Source
	info      Info
	projector Projector // may be nil
	messages  *job.Messages
	inputs    *mosaic.Mosaic // nil unless the source is files
}

func originOf(source Source, o option.Settings, projector Projector) (origin, error) {
	if file, isFile := source.(*FileSource); isFile {
		m := file.inputs
		if projector == nil {
			projector = m.Projector()
		}
		return origin{
			source:    m.Source,
			info:      m.Source.Info(),
			projector: projector,
			messages:  &m.Messages,
			inputs:    m,
		}, nil
	}
	if len(o.MoreInputs)+len(o.Opening) > 0 || o.Overview != (option.Overview{}) {
		return origin{}, Errorf(CodeUsage, "--add-input, --oo and --overview apply to files, and this source is none; "+
			"leave them out")
	}
	if o.Merge != (option.Merge{}) {
		return origin{}, Errorf(CodeUsage, "--on-top, --blend and --source-map apply to several files, and this "+
			"source is none; leave them out")
	}
	info, err := input.Relabelled(source.Info(), o, projector)
	return origin{source: source, info: info, projector: projector, messages: new(job.Messages)}, err
}

// join returns nil unless the source is tiles on several sheets. output is the grid that the job makes or samples.
func (from origin) join(o option.Settings, precision Type, output Grid) (*mosaic.Joined, error) {
	if from.inputs == nil {
		return nil, nil
	}
	return from.inputs.Join(o, precision, output)
}

// warnOfSteps looks for a step between the source's surveys, within some bounds in any CRS. It reads a few cells.
func (from origin) warnOfSteps(joined *mosaic.Joined, system string, area raster.Bounds) {
	if from.inputs != nil {
		from.inputs.WarnOfSteps(joined, system, area)
	}
}
