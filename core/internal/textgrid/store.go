package textgrid

import (
	"os"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// mostInMemory is in bytes, for each store. A mosaic may have several grids open.
const mostInMemory = 4 << 20

// A store holds numbers that are appended in order and read in any.
type store struct {
	tail    []float64
	file    *os.File
	flushed int // how many are in the file
}

func (s *store) count() int { return s.flushed + len(s.tail) }

func (s *store) append(values ...float64) error {
	s.tail = append(s.tail, values...)
	if 8*len(s.tail) < mostInMemory {
		return nil
	}
	var err error
	if s.file == nil {
		s.file, err = os.CreateTemp("", "demshep-grid-")
		if err == nil {
			_ = os.Remove(s.file.Name()) // where the system allows it, even a killed process then leaves nothing
		}
	}
	if err == nil {
		_, err = s.file.Write(raster.Bytes(s.tail))
	}
	if err != nil {
		return job.Errorf(job.CodeLimit, "a large text grid needs a working file, which cannot be written (%v); free some space, or point TMPDIR elsewhere", err)
	}
	s.flushed, s.tail = s.count(), s.tail[:0]
	return nil
}

func (s *store) read(dst []float64, from int) error {
	inFile := min(max(s.flushed-from, 0), len(dst))
	copy(dst[inFile:], s.tail[max(from-s.flushed, 0):])
	if inFile == 0 {
		return nil
	}
	_, err := s.file.ReadAt(raster.Bytes(dst[:inFile]), 8*int64(from))
	return err
}

func (s *store) close() {
	if s.file != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name()) // nothing in it is wanted
	}
	*s = store{}
}
