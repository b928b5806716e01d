package output

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// A move renames one file of an output.
type move struct {
	output   *Staging
	from, to string
}

// A publication is the steps that put the outputs of a batch in place, in the order of its fields.
// Every step can be undone but the last, and a change in place.
type publication struct {
	retirements []move // old files go into the hidden folders
	sidecars    []move
	mains       []move
	inPlace     []*Staging
	warnings    []func()
}

// add checks an output once more, since the work may have taken hours, and lists its steps.
func (p *publication) add(s *Staging) error {
	if s.changeInPlace != nil {
		p.inPlace = append(p.inPlace, s)
		return nil
	}
	if err := s.checkNotOpen(); err != nil {
		return s.keepResult(errors.New("a program has opened it meanwhile"))
	}
	if !s.extends {
		if err := s.mayReplaceMain(); err != nil {
			return err
		}
		if err := p.addSidecars(s); err != nil {
			return err
		}
	}
	// The last main file replaces its old one in a single step. Those before it must be able to go back.
	if len(p.mains) > 0 {
		previous := p.mains[len(p.mains)-1]
		p.retire(previous.output, previous.to)
	}
	if err := p.checkFree(s, s.path); err != nil {
		return err
	}
	p.mains = append(p.mains, move{output: s, from: s.Path(), to: s.path})
	return nil
}

func (p *publication) addSidecars(s *Staging) error {
	written, err := s.sidecarsBeside(s.Path())
	if err != nil {
		return err
	}
	var kept []string
	for _, sidecar := range written {
		earlier := slices.IndexFunc(p.sidecars, func(m move) bool { return m.to == sidecar.to })
		switch {
		case earlier >= 0 && s.saysTheSame(sidecar.from, p.sidecars[earlier].from):
			// Two outputs of the batch share it.
		case s.mayKeep(sidecar):
			kept = append(kept, sidecar.to)
		default:
			if err := errors.Join(p.checkFree(s, sidecar.to), s.mayReplaceSidecar(sidecar.to)); err != nil {
				return err
			}
			p.retire(s, sidecar.to)
			p.sidecars = append(p.sidecars, sidecar)
		}
	}
	for _, path := range s.staleSidecars() {
		if !slices.Contains(kept, path) {
			p.retire(s, path)
		}
	}
	if warning := s.sharedCRSWarning(p.retires); warning != "" {
		p.warnings = append(p.warnings, func() { job.Warn(s.batch.Monitor, "%s", warning) })
	}
	return nil
}

// checkFree refuses a path to which another output of the batch goes.
func (p *publication) checkFree(s *Staging, path string) error {
	for _, m := range slices.Concat(p.sidecars, p.mains) {
		if m.to == path {
			return job.Errorf(job.CodeUsage, "%s and %s would both write %s; give them names that differ in more "+
				"than the extension", m.output.name, s.name, s.shown(path))
		}
	}
	return nil
}

func (p *publication) retire(s *Staging, path string) {
	if exists(path) && !p.retires(path) {
		hidden := filepath.Join(s.folder, fmt.Sprint("old-", len(p.retirements)))
		p.retirements = append(p.retirements, move{output: s, from: path, to: hidden})
	}
}

func (p *publication) retires(path string) bool {
	return slices.ContainsFunc(p.retirements, func(m move) bool { return m.from == path })
}

// carryOut takes the steps, and undoes them if one fails.
func (p *publication) carryOut() error {
	for _, s := range p.inPlace {
		if err := s.changeInPlace(); err != nil {
			return err
		}
	}
	moves := slices.Concat(p.retirements, p.sidecars, p.mains)
	for i, m := range moves {
		err := os.Rename(m.from, m.to)
		if err == nil {
			continue
		}
		err = withoutPath(err)
		for _, done := range slices.Backward(moves[:i]) {
			err = errors.Join(err, os.Rename(done.to, done.from))
		}
		return m.output.keepResult(err)
	}
	for _, warn := range p.warnings {
		warn()
	}
	return nil
}

// keepResult saves a finished output that could not be put in its place, in a folder beside that.
func (s *Staging) keepResult(cause error) error {
	kept := stemOf(s.path) + "-" + strings.TrimPrefix(filepath.Base(s.folder), ".")
	if !exists(s.path) || os.Rename(filepath.Dir(s.Path()), kept) != nil {
		return s.Failure(cause)
	}
	return s.FailureWith(cause, "the finished result is in the folder "+kept+
		". Close the old file (in QGIS, remove its layer), and move the new one over it")
}
