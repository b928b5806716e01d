package surface

import (
	"math"

	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/raster"
)

// Converted returns the surface through this one's nodes, once those are in another vertical CRS. The nodes are
// converted after they are refined, since the network looks for level water and for whole steps.
func (m *Model) Converted(conversion *datum.Conversion) *Model {
	converted := *m
	field := conversion.On(m.sourceGrid, nil, raster.Float64)
	converted.Cells = field.Over(m.Cells)
	if m.Refined() {
		field = field.Finer(m.Grid, m.Scale)
	}
	converted.Heights = field.Over(m.Heights)
	converted.Terrain = m.Terrain.ForHeightsTimes(math.Abs(conversion.Gain()))
	return &converted
}
