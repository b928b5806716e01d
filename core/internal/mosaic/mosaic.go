package mosaic

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Mosaic is the inputs of a job: one file, or many.
type Mosaic struct {
	// Source is all of it. If there are several sheets, it only tells their extent, with the finest cell size.
	Source raster.Source
	// Files are all that it reads, and Indexes those of them that name further files only inside.
	Files, Indexes []string
	Messages       job.Messages
	// Opener opens its files. The job may open others with it.
	Opener input.Opener

	ctx      context.Context
	settings option.Settings
	tiles    []*tile       // from the bottom up
	lead     *tile         // lends the CRS and the metadata; it is the first input, or the finest if that lies on top
	byBounds *index[*tile] // nil if there is one tile
	single   *input.File   // is set if there is one tile, which stays open
	sheets   []*sheet      // from the bottom up; none if there is one tile
	pool     pool
	copies   copies
	routes   routes
	// unlikeHeights tells that the tiles must be converted to one vertical CRS and unit.
	unlikeHeights bool

	closersMutex sync.Mutex
	closers      []func()
}

// Open reads the header of each input, and no cells. When the context ends, so do the opening and any later read.
// The monitor hears of no progress, but is called often, since some callers can cancel only from there.
func Open(ctx context.Context, host raster.Host, name string, o option.Settings, to job.Monitor) (*Mosaic, error) {
	m := newMosaic(ctx, host, o)
	return m.opened(to, func() error {
		names, err := m.expand(slices.Concat([]string{name}, o.MoreInputs))
		for i, name := range names {
			m.tiles = append(m.tiles, &tile{name: name, number: i + 1})
		}
		return err
	})
}

func newMosaic(ctx context.Context, host raster.Host, o option.Settings) *Mosaic {
	m := &Mosaic{ctx: ctx, settings: o, routes: routes{projector: host}}
	m.Opener.Host = host
	m.Opener.Messages = &m.Messages
	return m
}

// opened lets a function list the tiles, and then reads their headers and puts them in place.
func (m *Mosaic) opened(to job.Monitor, listTiles func() error) (*Mosaic, error) {
	const heartbeat = 100 * time.Millisecond
	lastBeat := time.Now()
	m.Opener.Interrupted = func() error {
		if time.Since(lastBeat) > heartbeat {
			job.Progress(to, 0)
			lastBeat = time.Now()
		}
		return m.ctx.Err()
	}
	for _, step := range []func() error{listTiles, m.readHeaders, m.order, m.arrange} {
		if err := step(); err != nil {
			_ = m.Close() // the first error is the cause
			return nil, cmp.Or(m.ctx.Err(), err)
		}
	}
	m.Opener.Interrupted = m.ctx.Err // Workers read from here on, and they must not call the monitor.
	return m, nil
}

func (m *Mosaic) readHeaders() error {
	for i, t := range m.tiles {
		file, err := t.open(m)
		if err != nil {
			return err
		}
		m.Files = append(m.Files, file.Files()...)
		m.Indexes = append(m.Indexes, file.Indexes()...)
		t.info = file.Info()
		if t.overview.level == 0 {
			t.overviews = overviewsOf(file)
		}
		if len(m.tiles) == 1 {
			m.single = file
			return nil
		}
		if i > 0 && t != m.lead {
			t.info.Metadata = nil // only the leading tile's is passed on
			if before := m.tiles[i-1].info.CRS; t.info.CRS == before {
				t.info.CRS = before // one copy of the text serves thousands
			}
		}
		if err := cmp.Or(file.Close(), m.checkAlike(t.info)); err != nil {
			return err
		}
	}
	return nil
}

// interrupted returns an error once nobody waits for work that belongs to no single call.
func (m *Mosaic) interrupted() error { return cmp.Or(m.ctx.Err(), m.Messages.Running.Abandoned()) }

// Projector returns the host that the inputs were opened through.
func (m *Mosaic) Projector() raster.Projector { return m.Opener.Host }

// CloseWith has a function called when the mosaic is closed. It is safe for concurrent use.
func (m *Mosaic) CloseWith(release func()) {
	m.closersMutex.Lock()
	defer m.closersMutex.Unlock()
	m.closers = append(m.closers, release)
}

// Close closes the files. No other call may be under way.
func (m *Mosaic) Close() (err error) {
	for _, release := range m.closers {
		release()
	}
	m.routes.close()
	m.pool.trim(0)
	if m.single != nil {
		err = m.single.Close()
	}
	m.Opener.Close()
	return errors.Join(err, m.copies.close())
}
