package output

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// A Staging is an output that is not there until it is complete. It is written,
// sidecars and all, in a hidden folder beside its place, and then moved.
type Staging struct {
	batch  *Batch
	name   string // as the user gave it
	path   string // absolute, with links followed
	folder string // the hidden one

	// obsolete are files that belong to the output that is being replaced.
	obsolete []string
	// extends tells that the staged file is the old one with something added, so that nothing is replaced.
	extends bool
	// changeInPlace, unless nil, publishes the output by changing the old file, which then is not moved.
	changeInPlace func() error
	// abandon, unless nil, closes a file that a failed job has left open.
	abandon func()
}

// Stage makes a [Batch] of one plain file, which never replaces one of inputs.
// Always call [Staging.Discard] in the end.
func Stage(path string, overwrite bool, inputs []string) (*Staging, error) {
	batch := &Batch{Inputs: inputs, Overwrite: overwrite}
	s, err := batch.Stage(path)
	if err != nil {
		batch.Discard()
		return nil, err
	}
	return s, nil
}

func newStaging(batch *Batch, name string) (*Staging, error) {
	if name == "" || strings.HasPrefix(name, "/vsi") {
		return nil, job.Errorf(job.CodeUsage, "the output %q is not a path on disk, which an output needs to "+
			"appear only when complete; write a local file", name)
	}
	return &Staging{batch: batch, name: name, path: resolve(name)}, nil
}

// resolve returns the one spelling of a path. A path that cannot be resolved fails later, with its cause.
func resolve(path string) string {
	folder, base := filepath.Split(path)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if target, err := filepath.EvalSymlinks(folder); err == nil {
		path = filepath.Join(target, base)
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	// The working folder is resolved too, since a leading ".." counts from where it really is.
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	if err != nil {
		return path
	}
	if filepath.VolumeName(path) != "" || os.IsPathSeparator(path[0]) {
		path, _ = filepath.Abs(path) // only Windows knows what \dem.tif and C:dem.tif stand for
		return path
	}
	return filepath.Join(here, path)
}

// makeFolder refuses an old file that could not be replaced in the end, and makes the hidden folder.
func (s *Staging) makeFolder() error {
	// Asking opens and closes the file, which would drop the locks that this process has on an open database.
	if s.databaseLog() == "" && held(s.path) {
		return job.Errorf(job.CodeIO, "%s cannot be replaced, since it is protected or a program has it open; "+
			"close it there (in QGIS, remove its layer), or choose another name", s.name)
	}
	var err error
	s.folder, err = os.MkdirTemp(filepath.Dir(s.path), ".demshep-")
	if err == nil {
		err = os.Mkdir(filepath.Dir(s.Path()), 0o777)
	}
	if err != nil {
		return job.Errorf(job.CodeIO, "%s cannot be written (%w); choose a folder that exists and that you may "+
			"write to", s.name, withoutPath(err))
	}
	return nil
}

// withoutPath drops the hidden folder's name from an error of the file system.
func withoutPath(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

// Path returns where to write the output. Files written beside it are its sidecars.
func (s *Staging) Path() string { return filepath.Join(s.folder, "new", filepath.Base(s.path)) }

// Scratch returns a path for a working file, which is never published.
func (s *Staging) Scratch(name string) string { return filepath.Join(s.folder, "scratch-"+name) }

// Commit is [Batch.Commit] for an output that [Stage] made.
func (s *Staging) Commit() error { return s.batch.Commit(context.Background()) }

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
	if s.abandon != nil {
		s.abandon()
	}
	if s.folder != "" {
		_ = os.RemoveAll(s.folder) // nothing of the user's is in it, and nobody can act on a failure
	}
}

// shown returns the name under which the user knows the output, or a file beside it.
func (s *Staging) shown(path string) string {
	if path == s.path {
		return s.name
	}
	return filepath.Join(filepath.Dir(s.name), filepath.Base(path))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// stemOf returns a path without its extension.
func stemOf(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// endingOf returns a path's extension in lower case, with its dot.
func endingOf(path string) string { return strings.ToLower(filepath.Ext(path)) }
