package mosaic

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/target"
)

// sameFineness is the most that one cell's side may be times another's, for the two to count as equally fine.
// Projections that are meant to be true differ by that much in scale.
const sameFineness = 1.01

// order puts the tiles in their order from the bottom up, and chooses the one that leads.
func (m *Mosaic) order() error {
	if m.lead != nil {
		return nil // The tiles are overviews, which keep the order of their rasters.
	}
	m.lead = m.tiles[0]
	if !m.settings.Merge.FinestOnTop || m.single != nil {
		return nil
	}
	sides, err := m.groundSides()
	if err != nil {
		return err
	}
	slices.SortStableFunc(m.tiles, func(a, b *tile) int { return cmp.Compare(sides[b], sides[a]) })

	// The first tile on the topmost one's lattice leads, so the option changes nothing for the tiles of one survey.
	top := sheet{info: m.tiles[len(m.tiles)-1].info}
	m.lead = m.tiles[slices.IndexFunc(m.tiles, func(t *tile) bool {
		_, fits := top.cellsOf(t)
		return fits && t.info.CRS == top.info.CRS
	})]
	file, err := m.lead.open(m) // Its metadata was dropped when the headers were read.
	if err != nil {
		return err
	}
	m.lead.info.Metadata = file.Info().Metadata
	return file.Close()
}

// groundSides returns the side of a square as large as each tile's cells are on the ground. Tiles that are about
// equally fine get the very same number.
func (m *Mosaic) groundSides() (map[*tile]float64, error) {
	unitSides := map[string]float64{}
	sides := map[*tile]float64{}
	for _, t := range m.tiles {
		if _, known := unitSides[t.info.CRS]; !known {
			side, err := m.unitSide(t.info.Grid)
			if err != nil {
				return nil, err
			}
			unitSides[t.info.CRS] = side
		}
		sides[t] = unitSides[t.info.CRS] * math.Sqrt(math.Abs(raster.AffineOf(t.info.Grid).Determinant()))
	}
	finestFirst := slices.Clone(m.tiles)
	slices.SortFunc(finestFirst, func(a, b *tile) int { return cmp.Compare(sides[a], sides[b]) })
	class := 0.0
	for _, t := range finestFirst {
		if sides[t] > sameFineness*class {
			class = sides[t]
		}
		sides[t] = class
	}
	return sides, nil
}

// unitSide returns the metres along a square that is as large as a square unit of a grid's map. Angles are all measured
// at one latitude, or the northern tiles of a survey would be finer than its southern ones.
func (m *Mosaic) unitSide(grid raster.Grid) (float64, error) {
	if grid.CRS == "" {
		return 1, nil
	}
	if system := crs.Describe(grid.CRS); system.Geographic {
		east, north := system.MetresPerUnit(m.meanLatitude() / system.Unit)
		return math.Sqrt(east * north), nil
	}
	metres, err := target.MetresPerUnit(grid, m.Projector(), new(job.Messages))
	return math.Sqrt(metres.X * metres.Y), err
}

// meanLatitude returns that of the tiles whose coordinates are angles, in radians.
func (m *Mosaic) meanLatitude() float64 {
	systems := map[string]crs.CRS{}
	sum, count := 0.0, 0.0
	for _, t := range m.tiles {
		system, known := systems[t.info.CRS]
		if !known {
			system = crs.Describe(t.info.CRS)
			systems[t.info.CRS] = system
		}
		if system.Geographic {
			bounds := raster.BoundsOf(t.info.Grid)
			sum += system.Unit * (bounds.South + bounds.North) / 2
			count++
		}
	}
	return sum / count
}
