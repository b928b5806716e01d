package mosaic

import (
	"sync"

	"github.com/demshep/demshep/core/internal/job"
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
	blending  *blending // nil without a blend distance
}

// Join returns nil if all tiles are on one sheet, where [Mosaic.Source] needs nothing more. output is the grid of the
// job's raster, or for points that of [Mosaic.Source].
func (m *Mosaic) Join(o option.Settings, precision raster.Type, output raster.Grid) (*Joined, error) {
	opened := m.settings.Merge
	if o.Merge.FinestOnTop && !opened.FinestOnTop || o.Merge.Blends() && o.Merge.Blend != opened.Blend {
		return nil, job.Errorf(job.CodeUsage, "--on-top and --blend decide how the inputs are arranged; "+
			"give them when the source is opened")
	}
	if len(m.sheets) < 2 {
		return nil, nil
	}
	j := m.newJoined(m.sheets, o, precision)
	if opened.Blends() {
		if err := j.addBlending(output); err != nil {
			return nil, err
		}
	}
	if o.Fill.Voids && !o.Fill.OnlyCut {
		j.addPatches(j.settings)
	}
	for level, l := range j.layers {
		l.level = level
	}
	j.byReach = newIndex(j.layers, func(l *layer) raster.Bounds { return l.reach }, m.turn())
	return j, nil
}

// newJoined returns a layer for each sheet, and nothing yet that joins them.
func (m *Mosaic) newJoined(sheets []*sheet, o option.Settings, precision raster.Type) *Joined {
	// The tiles have turned their nodata into NaN already.
	o.IgnoreNodata = true
	o.SrcNodata = nil
	o.MoreNodata = nil
	o.Fill.MosaicCRS = m.crs()
	j := &Joined{mosaic: m, settings: o, precision: precision}
	for _, s := range sheets {
		t := s.tiles[0]
		cell := max(t.bounds.Width()/float64(t.info.Width), t.bounds.Height()/float64(t.info.Height))
		l := &layer{joined: j, sheet: s, reach: s.bounds.Grow(2*margin*cell, 2*margin*cell)}
		l.plain = sync.OnceValues(l.newPlain)
		l.full = sync.OnceValues(l.newFull)
		j.layers = append(j.layers, l)
	}
	return j
}
