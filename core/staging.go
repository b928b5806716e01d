package core

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Staging is an output that is not there until it is complete. It is written,
// sidecars and all, in a hidden folder beside its place, and then moved.
type Staging struct {
	name      string // as the user gave it
	path      string // with links followed
	folder    string
	inputs    []string
	overwrite bool
	// obsolete are files that belong to the output that is being replaced.
	obsolete []string
}

// Stage checks that a path may be written, and makes the hidden folder. The
// output never replaces one of inputs. Always call [Staging.Discard] in the end.
func Stage(path string, overwrite bool, inputs []string) (*Staging, error) {
	if path == "" || strings.HasPrefix(path, "/vsi") {
		return nil, Errorf(CodeUsage, "the output %q is not a path on disk, which an output needs to appear only when complete; write a local file", path)
	}
	s := &Staging{name: path, path: path, inputs: withArchives(inputs), overwrite: overwrite}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		s.path = resolved
	}
	if err := s.mayReplace(s.path); err != nil {
		return nil, err
	}
	var err error
	if s.folder, err = os.MkdirTemp(filepath.Dir(s.path), ".demshep-"); err == nil {
		err = os.Mkdir(filepath.Join(s.folder, "new"), 0o777)
	}
	if err != nil {
		s.Discard()
		return nil, Errorf(CodeIO, "%s cannot be written (%w); choose a folder that exists and that you may write to", path, cause(err))
	}
	return s, nil
}

// cause drops the hidden folder's name from an error of the file system.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

func (s *Staging) isInput(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(s.inputs, func(input string) bool {
		other, err := os.Stat(input)
		return err == nil && os.SameFile(info, other)
	})
}

func (s *Staging) mayReplace(path string) error {
	info, err := os.Stat(path)
	if path == s.path {
		path = s.name
	}
	switch {
	case err != nil:
		return nil
	case s.isInput(path):
		return Errorf(CodeUsage, "%s is part of the input, which is never overwritten; give the output another name", path)
	case !info.Mode().IsRegular():
		return Errorf(CodeUsage, "%s is a folder or a device, not a file; give the output a file name", path)
	case !s.overwrite:
		return Errorf(CodeExists, "%s exists; replace it with --overwrite or choose another name", path)
	}
	return nil
}

// Path returns where to write the output. Files written beside it are its sidecars.
func (s *Staging) Path() string { return filepath.Join(s.folder, "new", filepath.Base(s.path)) }

// Scratch returns a path for a working file, which is never published.
func (s *Staging) Scratch(name string) string { return filepath.Join(s.folder, "scratch-"+name) }

// Commit moves the output into place, the main file last. If it fails, what was there before is there again.
func (s *Staging) Commit() error {
	staged, home, main := filepath.Dir(s.Path()), filepath.Dir(s.path), filepath.Base(s.path)
	entries, err := os.ReadDir(staged)
	if err != nil {
		return s.failure(err)
	}
	var moves [][2]string
	retire := func(path string) {
		move := [2]string{path, filepath.Join(s.folder, "old-"+filepath.Base(path))}
		if _, err := os.Lstat(path); err == nil && path != s.path && !slices.Contains(moves, move) && !s.isInput(path) {
			moves = append(moves, move)
		}
	}
	// GDAL would take these for the new file's statistics, overviews and mask.
	for _, ending := range []string{".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux"} {
		retire(s.path + ending)
		retire(s.name + ending)
	}
	for _, path := range s.obsolete {
		retire(path)
	}
	for _, entry := range entries {
		from, to := filepath.Join(staged, entry.Name()), filepath.Join(home, entry.Name())
		if entry.Name() == main || sameContent(from, to) && !slices.ContainsFunc(moves, func(m [2]string) bool { return m[0] == to }) {
			continue
		}
		if !strings.HasPrefix(entry.Name(), main+".") {
			if err := s.mayReplace(to); err != nil {
				return err
			}
		}
		retire(to)
		moves = append(moves, [2]string{from, to})
	}
	if err := s.mayReplace(s.path); err != nil {
		return err
	}
	moves = append(moves, [2]string{s.Path(), s.path})
	for i, move := range moves {
		if err := os.Rename(move[0], move[1]); err != nil {
			for _, undo := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(undo[1], undo[0]))
			}
			return s.failure(err)
		}
	}
	return nil
}

func sameContent(a, b string) bool {
	const largestSidecar = 1 << 20
	read := func(path string) ([]byte, error) {
		if info, err := os.Stat(path); err != nil || info.Size() > largestSidecar {
			return nil, fs.ErrInvalid
		}
		return os.ReadFile(path)
	}
	first, errA := read(a)
	second, errB := read(b)
	return errA == nil && errB == nil && bytes.Equal(first, second)
}

// failure words an error in writing the output, under the name that the user knows.
func (s *Staging) failure(err error) error {
	if err == nil || CodeOf(err) != CodeIO {
		return err
	}
	text := strings.ReplaceAll(err.Error(), s.Path(), s.name)
	return Errorf(CodeIO, "%s could not be written (%s), and nothing was changed; check the free disk space, the permissions and any creation options", s.name, text)
}

// Discard removes the hidden folder and whatever was not committed.
func (s *Staging) Discard() {
	if s.folder != "" {
		_ = os.RemoveAll(s.folder) // nothing of the user's is in it, and nobody can act on a failure
	}
}
