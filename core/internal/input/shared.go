package input

import (
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
)

// Shared returns the file as a source that several goroutines may read at once, and so decode side by side.
// If its host cannot do that, it returns the file itself.
func (f *File) Shared() raster.Source {
	if sharer, able := f.dataset.(raster.Sharer); able && sharer.Share() {
		return &sharedFile{File: f}
	}
	return f
}

type sharedFile struct {
	*File
	mutex sync.Mutex // is held while the mask is read
}

// Guarded implements heights.Guarded.
func (s *sharedFile) Guarded() {}

func (s *sharedFile) ReadMask(dst raster.Block) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.File.ReadMask(dst)
}
