package output

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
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
		return nil, job.Errorf(job.CodeUsage, "the output %q is not a path on disk, which an output needs to appear only when complete; write a local file", path)
	}
	s := &Staging{name: path, path: path, overwrite: overwrite}
	for _, name := range inputs {
		s.inputs = append(s.inputs, raster.FilesIn(name)...)
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		s.path = resolved
	}
	if err := s.mayReplace(s.path); err != nil {
		return nil, err
	}
	if held(s.path) {
		return nil, job.Errorf(job.CodeIO, "%s cannot be replaced, since it is protected or a program has it open; "+
			"close it there (in QGIS, remove its layer), or choose another name", path)
	}
	var err error
	s.folder, err = os.MkdirTemp(filepath.Dir(s.path), ".demshep-")
	if err == nil {
		err = os.Mkdir(filepath.Join(s.folder, "new"), 0o777)
	}
	if err != nil {
		s.Discard()
		return nil, job.Errorf(job.CodeIO, "%s cannot be written (%w); choose a folder that exists and that you may write to", path, cause(err))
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
		return job.Errorf(job.CodeUsage, "%s is part of the input, which is never overwritten; give the output another name", path)
	case !info.Mode().IsRegular():
		return job.Errorf(job.CodeUsage, "%s is a folder or a device, not a file; give the output a file name", path)
	case !s.overwrite:
		return job.Errorf(job.CodeExists, "%s exists; replace it with --overwrite or choose another name", path)
	}
	return nil
}

// Path returns where to write the output. Files written beside it are its sidecars.
func (s *Staging) Path() string { return filepath.Join(s.folder, "new", filepath.Base(s.path)) }

// Scratch returns a path for a working file, which is never published.
func (s *Staging) Scratch(name string) string { return filepath.Join(s.folder, "scratch-"+name) }

// A move renames one file.
type move struct{ from, to string }

// Commit moves the output into place, the main file last. If it fails, what was there before is there again.
func (s *Staging) Commit() error {
	moves, err := s.moves()
	if err != nil {
		return err
	}
	for i, m := range moves {
		if err := os.Rename(m.from, m.to); err != nil {
			for _, undo := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(undo.to, undo.from))
			}
			return s.keepResult(err)
		}
	}
	return nil
}

// keepResult saves a finished output that could not be put in its place, in a folder beside that.
func (s *Staging) keepResult(cause error) error {
	kept := s.stem() + "-" + strings.TrimPrefix(filepath.Base(s.folder), ".")
	if !s.replaces() || os.Rename(filepath.Dir(s.Path()), kept) != nil {
		return s.Failure(cause)
	}
	return s.FailureWith(cause, "the finished result is in the folder "+kept+". Close the old file (in QGIS, remove its layer), and move the new one over it")
}

// moves lists the renames that retire old sidecars into the hidden folder and publish the new files.
func (s *Staging) moves() (moves []move, err error) {
	staged, home, main := filepath.Dir(s.Path()), filepath.Dir(s.path), filepath.Base(s.path)
	entries, err := os.ReadDir(staged)
	if err != nil {
		return nil, s.Failure(err)
	}
	retired := map[string]bool{}
	retire := func(path string) {
		if _, err := os.Lstat(path); err == nil && path != s.path && !retired[path] && !s.isInput(path) {
			retired[path] = true
			moves = append(moves, move{path, filepath.Join(s.folder, fmt.Sprint("old-", len(moves)))})
		}
	}
	for _, path := range slices.Concat(s.derivedSidecars(), s.obsolete) {
		retire(path)
	}
	for _, entry := range entries {
		from, to := filepath.Join(staged, entry.Name()), filepath.Join(home, entry.Name())
		if entry.Name() == main || sameContent(from, to) && !retired[to] {
			continue
		}
		if !strings.HasPrefix(entry.Name(), main+".") {
			if err := s.mayReplace(to); err != nil {
				return nil, err
			}
		}
		retire(to)
		moves = append(moves, move{from, to})
	}
	return append(moves, move{s.Path(), s.path}), s.mayReplace(s.path)
}

// Failure words an error in writing the output, under the name that the user knows.
func (s *Staging) Failure(err error) error {
	return s.FailureWith(err, "check the free disk space, the permissions and any creation options")
}

// FailureWith is Failure with advice of the caller's.
func (s *Staging) FailureWith(err error, advice string) error {
	if err == nil || job.CodeOf(err) != job.CodeIO {
		return err
	}
	text := strings.ReplaceAll(err.Error(), s.Path(), s.name)
	return job.Errorf(job.CodeIO, "%s could not be written (%s), and nothing was changed; %s", s.name, text, advice)
}

// Discard removes the hidden folder and whatever was not committed.
func (s *Staging) Discard() {
	if s.folder != "" {
		_ = os.RemoveAll(s.folder) // nothing of the user's is in it, and nobody can act on a failure
	}
}
