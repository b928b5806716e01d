package core

import "github.com/demshep/demshep/core/internal/output"

// A Staging is an output that is not there until it is complete. It is written,
// sidecars and all, in a hidden folder beside its place, and then moved.
type Staging struct{ staged *output.Staging }

// Stage checks that a path may be written, and makes the hidden folder. The
// output never replaces one of inputs. Always call [Staging.Discard] in the end.
func Stage(path string, overwrite bool, inputs []string) (*Staging, error) {
	staged, err := output.Stage(path, overwrite, inputs)
	if err != nil {
		return nil, err
	}
	return &Staging{staged: staged}, nil
}

// Path returns where to write the output. Files written beside it are its sidecars.
func (s *Staging) Path() string { return s.staged.Path() }

// Scratch returns a path for a working file, which is never published.
func (s *Staging) Scratch(name string) string { return s.staged.Scratch(name) }

// Commit moves the output into place, the main file last, unless an input has changed since [Stage].
// If it fails, what was there before is there again.
func (s *Staging) Commit() error { return s.staged.Commit() }

// Discard removes the hidden folder and whatever was not committed.
func (s *Staging) Discard() {
	if s.staged != nil {
		s.staged.Discard()
	}
}
