package surface

import (
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/refine"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// refined returns the model whose nodes are the lattice that the network makes of this one's. It has no operator yet.
func (m *Model) refined(o option.Settings, unplaced bool) *Model {
	a := raster.AffineOf(m.Grid)
	stage := refine.Stage{Source: m.Heights, Cells: o.Cells, FlipX: a.XPerColumn < 0, FlipY: a.YPerRow > 0 && !unplaced}
	fine := *m
	fine.Heights, fine.Scale, fine.caution = stage, refine.Scale, 2*refine.Scale
	fine.Grid.Width, fine.Grid.Height, fine.Grid.GeoTransform = refine.Scale*m.Grid.Width, refine.Scale*m.Grid.Height, a.Scaled(1.0/refine.Scale).GeoTransform()
	fine.Terrain = terrain.New(m.Terrain.Ground.Finer(refine.Scale), m.Stored.Info.Unit, o)
	if o.NoOvershoot {
		stage.Cells = option.Points // the range closes on a node's own height
		fine.Heights = limitedLattice{stage, m}
	}
	return &fine
}

// A limitedLattice keeps each node within the range of the source's nodes around it. A
// surface that stays within the lattice's range then stays within the source's.
type limitedLattice struct {
	refine.Stage
	coarse *Model
}

func (l limitedLattice) Reads(nodes raster.Rect) raster.Rect {
	return l.Stage.Reads(nodes).Union(l.coarse.Reads(refine.CellsOf(nodes)))
}

func (l limitedLattice) NewReader() heights.Reader {
	return &limitedReader{l.Stage.NewReader(), NewField[float64](l.coarse)}
}

type limitedReader struct {
	free   heights.Reader
	coarse *Field[float64]
}

func (r *limitedReader) Read(dst raster.Block) (voids bool, err error) {
	if err := r.coarse.Load(refine.CellsOf(raster.Rect(dst.Window))); err != nil {
		return false, err
	}
	voids, err = r.free.Read(dst)
	if dst.Type == raster.Float32 {
		limitLattice[float32](dst, &r.coarse.Nodes)
	} else {
		limitLattice[float64](dst, &r.coarse.Nodes)
	}
	return voids, err
}

func limitLattice[T raster.Float](lattice raster.Block, coarse *shepard.Nodes[float64]) {
	// A node in the middle of its cell has that cell on both sides.
	between := func(node int) (before, after int) {
		return raster.FloorDiv(node-1, refine.Scale), raster.FloorDiv(node+1, refine.Scale)
	}
	for j := range lattice.Height {
		above, below := between(lattice.Y + j)
		row := raster.Row[T](lattice.Array(), j)
		for i, z := range row {
			left, right := between(lattice.X + i)
			a, b := coarse.Z[coarse.Index(left, above)], coarse.Z[coarse.Index(right, above)]
			c, d := coarse.Z[coarse.Index(left, below)], coarse.Z[coarse.Index(right, below)]
			row[i] = min(max(z, T(min(a, b, c, d))), T(max(a, b, c, d)))
		}
	}
}
