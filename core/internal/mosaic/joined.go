package mosaic

import (
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Joined is the surface over several sheets. It is safe for concurrent use.
type Joined struct {
	mosaic    *Mosaic
	settings  option.Settings
	precision raster.Type
	layers    []*layer // from the bottom up
	byReach   *index[*layer]
}

// Join returns nil if all tiles are on one lattice, where [Mosaic.Source] needs nothing more.
func (m *Mosaic) Join(o option.Settings, precision raster.Type) *Joined {
	if len(m.sheets) < 2 {
		return nil
	}
	// The tiles have turned their nodata into NaN already.
	o.IgnoreNodata = true
	o.SrcNodata = nil
	o.MoreNodata = nil
	j := &Joined{mosaic: m, settings: o, precision: precision}
	for _, s := range m.sheets {
		t := s.tiles[0]
		cell := max(t.bounds.Width()/float64(t.info.Width), t.bounds.Height()/float64(t.info.Height))
		l := &layer{joined: j, sheet: s, reach: s.bounds.Grow(2*margin*cell, 2*margin*cell)}
		l.plain = sync.OnceValues(l.newPlain)
		l.full = sync.OnceValues(l.newFull)
		j.layers = append(j.layers, l)
	}
	if o.Fill.Voids && !o.Fill.OnlyCut {
		j.addPatches(o)
	}
	j.byReach = newIndex(j.layers, func(l *layer) raster.Bounds { return l.reach }, m.turn())
	return j
}
