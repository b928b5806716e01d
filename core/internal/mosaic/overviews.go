package mosaic

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// An overview is one of a file's coarser versions. The zero value stands for the raster itself.
type overview struct {
	level int     // counted from 1, in the file's order
	ratio float64 // how many times larger its cells are
}

func overviewsOf(file *input.File) (overviews []overview) {
	for i, width := range file.Overviews() {
		overviews = append(overviews, overview{level: i + 1, ratio: float64(file.Info().Width) / float64(width)})
	}
	return overviews
}

// Thinned opens the same inputs at the overviews that the option asks for, or returns nil if it asks for none.
// Each tile has its own levels and its own cells, so each gets its own choice. fits tells whether cells that are
// so many times those of [Mosaic.Source] are fine enough for the target.
func (m *Mosaic) Thinned(wanted option.Overview, fits func(ratio float64) bool, to job.Monitor) (*Mosaic, error) {
	var tiles []*tile
	levels := map[int]bool{}
	for _, t := range m.tiles {
		chosen, err := m.chooseOverview(t, wanted, fits)
		if err != nil {
			return nil, err
		}
		tiles = append(tiles, &tile{name: t.name, number: t.number, overview: chosen})
		levels[chosen.level] = true
	}
	if len(levels) == 1 && levels[0] {
		return nil, nil
	}
	thinned := newMosaic(m.ctx, m.Opener.Host, m.settings)
	thinned.tiles = tiles
	thinned.lead = tiles[slices.Index(m.tiles, m.lead)]
	if len(levels) == 1 {
		thinned.Messages.Note("heights are read from overview %d, so they are only as good as the method that made it",
			tiles[0].overview.level-1)
	} else {
		thinned.Messages.Note("heights are read from the overviews that suit each input, " +
			"so they are only as good as the method that made those")
	}
	return thinned.opened(to, func() error { return nil })
}

func (m *Mosaic) chooseOverview(t *tile, wanted option.Overview, fits func(ratio float64) bool) (overview, error) {
	switch {
	case wanted.Automatic:
		fitting := m.fittingOverviews(t, fits)
		if wanted.Level < len(fitting) {
			return fitting[wanted.Level], nil
		}
	case wanted.Level > len(t.overviews):
		return overview{}, job.Errorf(job.CodeInput, "%s has %d overviews, so none at level %d; "+
			"choose a lower --overview, or auto", t.name, len(t.overviews), wanted.Level-1)
	case wanted.Level > 0:
		return t.overviews[wanted.Level-1], nil
	}
	return overview{}, nil
}

// fittingOverviews returns those of a tile that are fine enough, the coarsest first.
func (m *Mosaic) fittingOverviews(t *tile, fits func(ratio float64) bool) []overview {
	ownRatio := 1.0
	if len(m.sheets) > 1 {
		dx, dy := t.sheet.cellSize()
		finestX, finestY := raster.AffineOf(m.Source.Info().Grid).CellSize()
		ownRatio = max(dx/finestX, dy/finestY)
	}
	fitting := slices.DeleteFunc(slices.Clone(t.overviews), func(o overview) bool { return !fits(ownRatio * o.ratio) })
	slices.SortStableFunc(fitting, func(a, b overview) int { return cmp.Compare(b.ratio, a.ratio) })
	return fitting
}

// LeastThinning returns how many times larger the cells would at least be with --overview auto. See [Mosaic.Thinned].
func (m *Mosaic) LeastThinning(fits func(ratio float64) bool) float64 {
	least := math.Inf(1)
	for _, t := range m.tiles {
		fitting := m.fittingOverviews(t, fits)
		if len(fitting) == 0 {
			return 1
		}
		least = min(least, fitting[0].ratio)
	}
	return least
}
