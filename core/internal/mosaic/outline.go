package mosaic

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// An outline is a source without cells.
type outline struct{ info raster.Info }

func (o outline) Info() raster.Info               { return o.info }
func (o outline) ReadMask(dst raster.Block) error { return o.Read(dst) }

func (o outline) Read(raster.Block) error {
	return job.Errorf(job.CodeInput, "the tiles of %s lie on different grids or are blended, so it has no cells of "+
		"its own; resample it first", o.info.Name)
}

// outline returns the grid over all sheets, in the CRS of the leading tile and with the finest cells.
func (m *Mosaic) outline() outline {
	info := m.lead.sheet.info
	info.Metadata = m.lead.info.Metadata
	whole := raster.NoBounds
	dx, dy := math.Inf(1), math.Inf(1)
	for _, s := range m.sheets {
		across, down := s.cellSize()
		dx = min(dx, across)
		dy = min(dy, down)
		whole = whole.Union(s.bounds)
		info.Band = sharedBand(info.Band, s.info.Band)
	}
	if m.unlikeHeights {
		info.Unit = m.lead.sheet.info.Unit // The others are converted to the heights of the sheet that lends the CRS.
	}
	if kept := m.keptSheet(dx * dy); kept != nil {
		grid := partOf(kept.info.Grid, cellsWithin(kept.info.Grid, whole))
		grid.CRS = info.CRS
		info.Grid = grid
		return outline{info: info}
	}
	info.Width = max(1, int(whole.Width()/dx+0.5))
	info.Height = max(1, int(whole.Height()/dy+0.5))
	info.GeoTransform = raster.Affine{X: whole.West, XPerColumn: dx, Y: whole.North, YPerRow: -dy}.GeoTransform()
	return outline{info: info}
}

// keptSheet returns the sheet on whose lattice the default grid lies, so that its heights stay as they are. It returns
// nil if the grid starts from the corner of all sheets. It takes the area of the finest cells.
func (m *Mosaic) keptSheet(finest float64) *sheet {
	if m.settings.Merge.FinestOnTop {
		return m.lead.sheet
	}
	if !m.settings.Merge.Blends() {
		return nil
	}
	for _, s := range slices.Backward(m.sheets) {
		dx, dy := s.cellSize()
		if m.routes.same(s.info.CRS, m.crs()) && dx*dy <= sameFineness*sameFineness*finest {
			return s
		}
	}
	return nil
}
