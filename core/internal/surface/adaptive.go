package surface

import (
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/refine"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// refinedTrendCells is how many of the source's cells must share a trend for a ghost beside refined nodes to go on with
// it. The network's own detail is no trend.
const refinedTrendCells = 2

// refined returns the model whose nodes are those that the network makes of this one's. It has no operator yet.
func (m *Model) refined(o option.Settings, unplaced bool) *Model {
	affine := raster.AffineOf(m.Grid)
	stage := refine.Stage{
		Source: m.Heights,
		Cells:  o.Cells,
		Noise:  o.Noise,
		FlipX:  affine.XPerColumn < 0,
		FlipY:  affine.YPerRow > 0 && !unplaced,
	}
	fine := *m
	fine.Heights = stage
	fine.Scale = refine.Scale
	fine.caution = refinedTrendCells * refine.Scale
	fine.Grid.Width *= refine.Scale
	fine.Grid.Height *= refine.Scale
	fine.Grid.GeoTransform = affine.Scaled(1.0 / refine.Scale).GeoTransform()
	fine.Terrain = terrain.New(m.Terrain.Ground.Finer(refine.Scale), m.Stored.Info.Unit, o)
	if o.Noise > 0 {
		fine.Cells = refine.Denoised{Nodes: stage}
	}
	if o.NoOvershoot {
		stage.Cells = option.Points // the range closes on a node's own height
		fine.Heights = limitedNodes{Stage: stage, coarse: m}
	}
	return &fine
}

// limitedNodes keep each refined node within the range of the source's nodes around it. A
// surface that stays within the range of the refined nodes then stays within the source's.
type limitedNodes struct {
	refine.Stage
	coarse *Model
}

func (l limitedNodes) Reads(nodes raster.Rect) raster.Rect {
	return l.Stage.Reads(nodes).Union(l.coarse.Reads(refine.CellsOf(nodes)))
}

func (l limitedNodes) NewReader() heights.Reader {
	return &limitedReader{free: l.Stage.NewReader(), coarse: NewField[float64](l.coarse), extent: l.Extent()}
}

type limitedReader struct {
	free   heights.Reader
	coarse *Field[float64]
	extent raster.Rect // of the refined nodes
	nodes  []byte
}

func (r *limitedReader) Read(dst raster.Block) (voids bool, err error) {
	cells := refine.CellsOf(raster.Rect(dst.Window))
	if err := r.coarse.Load(cells); err != nil {
		return false, err
	}
	r.nodes = raster.Sized(r.nodes, refine.Nodes(cells).Cells()*dst.Type.Size())
	nodes := raster.Block{Window: raster.Window(refine.Nodes(cells)), Type: dst.Type, Data: r.nodes}
	if voids, err = r.free.Read(nodes); err != nil {
		return false, err
	}
	if dst.Type == raster.Float32 {
		limitNodes[float32](nodes, &r.coarse.Nodes)
		calmBorder[float32](nodes, &r.coarse.Nodes, r.extent)
	} else {
		limitNodes[float64](nodes, &r.coarse.Nodes)
		calmBorder[float64](nodes, &r.coarse.Nodes, r.extent)
	}
	raster.Copy(dst.Array(), raster.Part(nodes.Array(), raster.Rect(dst.Window)))
	return voids, nil
}

// calmBorder lets the outermost nodes rise from those before them only as the source's ghosts do. Ghosts past the border
// go on with the trend of the refined nodes, which the network's detail could otherwise carry out of range.
func calmBorder[T raster.Float](fine raster.Block, coarse *shepard.Nodes[float64], extent raster.Rect) {
	w, nodes := raster.Rect(fine.Window), raster.CellsOf[T](fine)
	calm := func(x, y, outwardX, outwardY int) {
		if !w.Contains(x, y) {
			return
		}
		i, j := raster.FloorDiv(x, refine.Scale), raster.FloorDiv(y, refine.Scale)
		rise := coarse.Z[coarse.Index(i+outwardX, j+outwardY)] - coarse.Z[coarse.Index(i, j)]
		nodes[w.Index(x, y)] = nodes[w.Index(x-outwardX, y-outwardY)] + T(rise/refine.Scale)
	}
	for y := w.Y; y < w.Bottom(); y++ {
		calm(extent.X, y, -1, 0)
		calm(extent.Right()-1, y, 1, 0)
	}
	for x := w.X; x < w.Right(); x++ {
		calm(x, extent.Y, 0, -1)
		calm(x, extent.Bottom()-1, 0, 1)
	}
}

func limitNodes[T raster.Float](fine raster.Block, coarse *shepard.Nodes[float64]) {
	// A node in the middle of its cell has that cell on both sides.
	between := func(node int) (before, after int) {
		return raster.FloorDiv(node-1, refine.Scale), raster.FloorDiv(node+1, refine.Scale)
	}
	for j := range fine.Height {
		above, below := between(fine.Y + j)
		row := raster.Row[T](fine.Array(), j)
		for i, z := range row {
			left, right := between(fine.X + i)
			upperLeft := coarse.Z[coarse.Index(left, above)]
			upperRight := coarse.Z[coarse.Index(right, above)]
			lowerLeft := coarse.Z[coarse.Index(left, below)]
			lowerRight := coarse.Z[coarse.Index(right, below)]
			low := min(upperLeft, upperRight, lowerLeft, lowerRight)
			high := max(upperLeft, upperRight, lowerLeft, lowerRight)
			row[i] = min(max(z, T(low)), T(high))
		}
	}
}
