package mosaic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// mostSheets bounds the memory of the sheets' surfaces, and the time that sorting tiles onto them takes.
const mostSheets = 10_000

// Tiles on one lattice are blended only if they are different surveys. The tiles of one survey often have buffers, so
// a tile starts another only if it shares more than surveyOverlap of its own cells, or of an earlier tile's, with that.
const surveyOverlap = 0.2

// arrange puts the tiles, in their order, on sheets, and makes the source of those.
func (m *Mosaic) arrange() error {
	if m.single != nil {
		m.Source = m.single.Shared()
		m.warnOfNothingToBlend()
		return nil
	}
	if err := m.locateTiles(); err != nil {
		return err
	}
	m.byBounds = newIndex(m.tiles, func(t *tile) raster.Bounds { return t.bounds }, m.turn())
	if err := m.makeSheets(surveyOverlap); err != nil {
		return err
	}
	if len(m.sheets) == 1 && m.settings.Merge.Blends() {
		// There is nothing else to blend, so the user must mean the narrow overlaps.
		if err := m.makeSheets(0); err != nil {
			return err
		}
	}
	name := fmt.Sprintf("the mosaic of %s and %d more", m.lead.name, len(m.tiles)-1)
	for _, s := range m.sheets {
		s.finish(name)
	}
	if len(m.sheets) == 1 {
		m.Source = m.sheets[0]
		m.warnOfNothingToBlend()
		return nil
	}
	m.Source = m.outline()
	return m.warnOfHiddenTiles()
}

// makeSheets sorts the tiles onto sheets. When blending, two that overlap by more than some share get different ones.
func (m *Mosaic) makeSheets(mostOverlap float64) error {
	m.sheets = nil
	for _, t := range m.tiles {
		t.sheet = nil
	}
	for _, t := range m.tiles {
		if err := m.Opener.Interrupted(); err != nil {
			return err
		}
		s := m.sheetFor(t)
		if s != nil && m.settings.Merge.Blends() && s.overlapWith(t) > mostOverlap {
			s = nil
		}
		if s == nil && len(m.sheets) == mostSheets {
			return job.Errorf(job.CodeLimit, "the inputs lie on more than %d grids that do not line up, which is the "+
				"limit; resample them in groups with --resolution and --target-aligned-pixels, and join the results",
				mostSheets)
		}
		if s == nil {
			s = &sheet{mosaic: m, level: len(m.sheets), info: t.info, bounds: raster.NoBounds}
			m.sheets = append(m.sheets, s)
		}
		s.add(t)
	}
	return nil
}

func (m *Mosaic) warnOfNothingToBlend() {
	if m.settings.Merge.Blends() {
		m.Messages.Warn("--blend has no effect, since %s is one survey: a single raster, or tiles that lie side by "+
			"side on one grid; give the surveys as inputs of their own, with an overlap", m.Source.Info().Name)
	}
}

// crs returns the CRS in which tiles and sheets are compared, which is that of the leading tile.
func (m *Mosaic) crs() string { return m.lead.info.CRS }

func (m *Mosaic) turn() crs.Turn { return crs.Describe(m.crs()).Turn() }

// locateTiles gives each tile its bounds. Tiles on both sides of 180° are first brought together.
func (m *Mosaic) locateTiles() (err error) {
	byCRS := map[string][]*tile{}
	for _, t := range m.tiles {
		t.bounds = raster.BoundsOf(t.info.Grid)
		byCRS[t.info.CRS] = append(byCRS[t.info.CRS], t)
	}
	for system, tiles := range byCRS {
		for i, shift := range gathering(tiles, crs.Describe(system).Turn()) {
			tiles[i].info.GeoTransform[0] += shift
		}
	}
	for _, t := range m.tiles {
		if err := m.Opener.Interrupted(); err != nil {
			return err
		}
		t.bounds, err = m.routes.outline(t.info.CRS, m.crs(), raster.BoundsOf(t.info.Grid))
		if err != nil {
			return job.Errorf(job.CodeInput, "%s has no place in the CRS of %s (%v); check their CRSs",
				t.name, m.lead.name, err)
		}
	}
	for i, shift := range gathering(m.tiles, m.turn()) {
		t := m.tiles[i]
		t.bounds.West += shift
		t.bounds.East += shift
		if m.routes.same(t.info.CRS, m.crs()) {
			t.info.GeoTransform[0] += shift
		}
	}
	return nil
}

// gathering returns, for each tile, the whole turns of longitude that bring it into the narrowest stretch that holds
// them all. That stretch starts after the widest gap between them. It returns nil if they are best left as they are.
func gathering(tiles []*tile, circle crs.Turn) (shifts []float64) {
	turn := float64(circle)
	if turn == 0 {
		return nil
	}
	type span struct{ west, east float64 }
	var spans []span
	given := raster.NoBounds
	reached := math.Inf(-1) // by the tiles to the west, which for the first are the last ones, a turn earlier
	for _, t := range tiles {
		west := circle.Near(t.bounds.West, 0)
		spans = append(spans, span{west: west, east: west + t.bounds.Width()})
		reached = max(reached, west+t.bounds.Width()-turn)
		given = given.Union(t.bounds)
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.west, b.west) })
	start, widestGap := 0.0, 0.0
	for _, s := range spans {
		if gap := s.west - reached; gap > widestGap {
			start, widestGap = s.west, gap
		}
		reached = max(reached, s.east)
	}
	// A small gain is not worth longitudes past 180°. A world with a few tiles missing stays from -180° to 180°.
	leastGain := turn / 4
	if widestGap == 0 || given.Width()-(turn-widestGap) < leastGain {
		return nil
	}
	middle := start + (turn-widestGap)/2
	for _, t := range tiles {
		centre := (t.bounds.West + t.bounds.East) / 2
		shifts = append(shifts, math.Round((middle-centre)/turn)*turn)
	}
	return shifts
}

// sheetFor returns the topmost sheet that has a tile's lattice. It returns nil if there is none, or if the tile would
// there lie beneath one that it must cover.
func (m *Mosaic) sheetFor(t *tile) *sheet {
	for _, s := range slices.Backward(m.sheets) {
		if _, fits := s.cellsOf(t); !fits || !m.routes.same(s.info.CRS, t.info.CRS) || !m.mayShare(s, t) {
			continue
		}
		if s.level == len(m.sheets)-1 {
			return s
		}
		above := func(other *tile) bool { return other.sheet != nil && other.sheet.level > s.level }
		if slices.ContainsFunc(m.byBounds.meeting(t.core()), above) {
			return nil
		}
		return s
	}
	return nil
}

// clearlyCoarser is a ratio of cell sizes. Those of one survey differ less, even between zones of latitude or of UTM.
const clearlyCoarser = 1.9

// warnOfHiddenTiles warns of a fine tile whose middle lies beneath a coarse one, since few users can mean that.
func (m *Mosaic) warnOfHiddenTiles() error {
	for _, fine := range m.tiles {
		if err := m.Opener.Interrupted(); err != nil {
			return err
		}
		middle := fine.bounds.Grow(-fine.bounds.Width()/2, -fine.bounds.Height()/2)
		for _, coarse := range m.byBounds.meeting(middle) {
			if coarse.sheet.level > fine.sheet.level && coarse.fullCellSide() > clearlyCoarser*fine.fullCellSide() {
				m.Messages.Warn("%s is hidden where the coarser %s has heights, since later inputs lie on top; "+
					"to keep its detail, give it last, or add --on-top finest", fine.name, coarse.name)
				return nil
			}
		}
	}
	return nil
}
