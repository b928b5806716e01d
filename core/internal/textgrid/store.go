package textgrid

import (
	"os"
	"sync"

	"github.com/demshep/demshep/core/internal/job"
)

// mostInMemory is the bytes that a store holds before it writes them to its working file.
const mostInMemory = 4 << 20

// A store holds bytes that are appended in order and read in any. Any goroutine may use it.
type store struct {
	mutex   sync.Mutex
	file    *os.File // holds the first bytes; nil while there are few
	flushed int64    // how many the file holds
	tail    []byte   // holds the rest
}

// append returns where the data starts.
func (s *store) append(data []byte) (offset int64, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	offset = s.flushed + int64(len(s.tail))
	s.tail = append(s.tail, data...)
	if len(s.tail) < mostInMemory {
		return offset, nil
	}
	if err := s.flush(); err != nil {
		return 0, job.Errorf(job.CodeLimit, "a large text grid needs a working file, which cannot be written (%v); "+
			"free some space, or point TMPDIR elsewhere", err)
	}
	return offset, nil
}

func (s *store) flush() error {
	if s.file == nil {
		file, err := os.CreateTemp("", "demshep-grid-")
		if err != nil {
			return err
		}
		s.file = file
		_ = os.Remove(file.Name()) // Where the system allows this, even a killed process leaves nothing.
	}
	if _, err := s.file.WriteAt(s.tail, s.flushed); err != nil {
		return err
	}
	s.flushed += int64(len(s.tail))
	s.tail = s.tail[:0]
	return nil
}

// read fills dst with bytes that have been appended.
func (s *store) read(dst []byte, offset int64) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if offset+int64(len(dst)) > s.flushed+int64(len(s.tail)) {
		return os.ErrClosed
	}
	inFile := min(max(s.flushed-offset, 0), int64(len(dst)))
	copy(dst[inFile:], s.tail[max(offset-s.flushed, 0):])
	if inFile == 0 {
		return nil
	}
	_, err := s.file.ReadAt(dst[:inFile], offset)
	return err
}

func (s *store) close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.file != nil {
		// Nothing in the file is wanted, so no error matters.
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
	s.file, s.flushed, s.tail = nil, 0, nil
}
