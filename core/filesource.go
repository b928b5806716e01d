package core

import "github.com/demshep/demshep/core/internal/input"

// A FileSource is the band of heights in a raster file.
type FileSource struct{ file *input.File }

// OpenSource opens a raster and picks its band of heights. Where that takes a
// choice, or the raster holds no heights, the error lists the choices.
func OpenSource(host Host, name string, o Options) (_ *FileSource, err error) {
	defer Recover(&err)
	file, err := input.Open(host, name, *o.settings())
	if err != nil {
		return nil, err
	}
	return &FileSource{file}, nil
}

// Info implements [Source].
func (s *FileSource) Info() Info { return s.file.Info() }

// Files lists what the source reads: its name, its sidecars and a mosaic's members.
func (s *FileSource) Files() []string { return s.file.Files() }

// Read implements [Source].
func (s *FileSource) Read(dst Block) error { return s.file.Read(dst) }

// ReadMask implements [Source].
func (s *FileSource) ReadMask(dst Block) error { return s.file.ReadMask(dst) }

// Close closes the file.
func (s *FileSource) Close() error { return s.file.Close() }
