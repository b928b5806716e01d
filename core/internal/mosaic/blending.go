package mosaic

import (
	"cmp"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/blend"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/target"
)

// mostReach is the most cells of an upper survey that the blend distance may span. Even one point near the rim makes
// that survey be read for several such distances around.
const mostReach = 10_000

// A blending is what the layers of a [Joined] share when they are blended.
type blending struct {
	distance float64 // It is in metres, or in map units if the inputs have no CRS.
	store    *blend.Store
}

// addBlending gives each sheet its aprons. A bare distance is in the unit of the output's CRS.
func (j *Joined) addBlending(output raster.Grid) error {
	m := j.mosaic
	given := m.settings.Merge.Blend
	j.blending = &blending{distance: given.Value, store: blend.NewStore()}
	if given.OnGround != (output.CRS != "") {
		metres, err := target.MetresPerUnit(output, m.Projector(), new(job.Messages))
		if err != nil {
			return err
		}
		j.blending.distance *= metres.Y // A degree has much the same length northward, wherever it is.
	}
	for _, l := range j.layers {
		l.blends = true
		l.blendReach = sync.OnceValues(l.measureReach)
		l.aprons = sync.OnceValues(l.newAprons)
	}
	_, err := finestOf(j.layers[1:]).blendReach()
	return err
}

// finestOf returns the layer with the finest cells, and of several such the topmost.
func finestOf(layers []*layer) *layer {
	finest := layers[len(layers)-1]
	for _, l := range slices.Backward(layers) {
		if sameFineness*l.sheet.tiles[0].cellSide() < finest.sheet.tiles[0].cellSide() {
			finest = l
		}
	}
	return finest
}

// measureReach returns the blend distance in the layer's cells, as they are in its middle.
func (l *layer) measureReach() (_ blend.Reach, err error) {
	m := l.joined.mosaic
	grid := l.sheet.info.Grid
	metres := option.Pair[float64]{X: 1, Y: 1}
	if grid.CRS != "" {
		if metres, err = target.MetresPerUnit(grid, m.Projector(), new(job.Messages)); err != nil {
			return blend.Reach{}, err
		}
	}
	dx, dy := raster.AffineOf(grid).CellSize()
	distance := l.joined.blending.distance
	reach := blend.Reach{Columns: distance / (dx * metres.X), Rows: distance / (dy * metres.Y)}
	if cells := max(reach.Columns, reach.Rows); cells > mostReach {
		return reach, job.Errorf(job.CodeLimit, "--blend %v spans %.0f cells of %s, and the limit is %d; a bare "+
			"number is in the unit of the output's CRS, so give a shorter distance, or metres as in 200m",
			m.settings.Merge.Blend, cells, l.sheet.tiles[0].name, mostReach)
	}
	// A survey that is far coarser than the distance still has its step taken up, between two of its nodes.
	const leastReach = 0.5
	return blend.Reach{Columns: max(reach.Columns, leastReach), Rows: max(reach.Rows, leastReach)}, nil
}

// apronCells returns the cells of its own lattice that a window of the layer can shift in the layers below.
func (l *layer) apronCells(w raster.Rect) (raster.Rect, error) {
	reach, err := l.blendReach()
	return w.Grow(int(reach.Columns)+margin, int(reach.Rows)+margin), err
}

// swayBounds returns the area in which the layer can shift those below, in the mosaic's CRS.
func (l *layer) swayBounds() (raster.Bounds, error) {
	m := l.joined.mosaic
	grid := l.sheet.info.Grid
	cells, err := l.apronCells(raster.Whole(grid))
	if err != nil {
		return raster.NoBounds, err
	}
	return m.routes.outline(grid.CRS, m.crs(), raster.BoundsOf(partOf(grid, cells)))
}

// newAprons returns an apron for each group of the sheets that lie on this one. Sheets belong to one group if the
// areas that they sway meet, so the ground between two surveys leads from the step of one to that of the other.
func (l *layer) newAprons() ([]*apron, error) {
	m := l.joined.mosaic
	uppers := slices.DeleteFunc(l.joined.byReach.meeting(l.reach), func(other *layer) bool {
		return other.level <= l.level
	})
	if len(uppers) == 0 {
		return nil, nil
	}
	sway := map[*layer]raster.Bounds{}
	for _, upper := range uppers {
		var err error
		sway[upper], err = upper.swayBounds()
		if err := cmp.Or(err, m.ctx.Err()); err != nil {
			return nil, err
		}
	}
	var aprons []*apron
	for _, group := range groupsOf(uppers, sway, m.turn()) {
		a, err := newApron(l, group)
		if err != nil {
			return nil, err
		}
		aprons = append(aprons, a)
	}
	return aprons, nil
}

// groupsOf sorts layers into groups whose bounds hang together. Each group runs from the bottom up.
func groupsOf(layers []*layer, bounds map[*layer]raster.Bounds, turn crs.Turn) (groups [][]*layer) {
	byBounds := newIndex(layers, func(l *layer) raster.Bounds { return bounds[l] }, turn)
	taken := map[*layer]bool{}
	for _, first := range layers {
		if taken[first] {
			continue
		}
		taken[first] = true
		group := []*layer{first}
		for k := 0; k < len(group); k++ {
			for _, other := range byBounds.meeting(bounds[group[k]]) {
				if !taken[other] {
					taken[other] = true
					group = append(group, other)
				}
			}
		}
		slices.SortFunc(group, func(a, b *layer) int { return cmp.Compare(a.level, b.level) })
		groups = append(groups, group)
	}
	return groups
}
