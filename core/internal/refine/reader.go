package refine

import (
	"slices"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// outputOf gives, by the row and column of a node in its cell, the output of the last layer that holds its rise above
// the cell's plane. The middle one comes last, so that spot heights leave its group empty.
var outputOf = [Scale][Scale]int{{0, 1, 2}, {3, 8, 4}, {5, 6, 7}}

// shiftOutput is how far the network for means would move a cell's mean.
const shiftOutput = 9

// A reader makes nodes, and keeps its buffers from one window to the next.
type reader struct {
	stage     Stage
	source    heights.Reader
	features  features
	plain     pass
	denoising pass // has a network only if there is noise
	water     waterFinder
	held      []nodeSet // for each cell that is made
	lifter    lifter
	nodes     []byte
}

func (r *reader) Read(dst raster.Block) (voids bool, err error) {
	made, read := r.stage.windows(raster.Rect(dst.Window))
	h := &r.features.heights
	h.Z = raster.Sized(h.Z, read.Cells())
	h.Width, h.Height = read.Width, read.Height
	voids, err = r.source.Read(raster.BlockOf(read, h.Z))
	if err != nil {
		return false, err
	}

	nodes := raster.Block{Window: raster.Window(Nodes(made)), Type: dst.Type}
	if r.stage.Cells == option.Means {
		nodes.Type = raster.Float64
	}
	r.nodes = raster.Sized(r.nodes, Nodes(made).Cells()*nodes.Type.Size())
	nodes.Data = r.nodes
	wanted := r.turn(made, read)
	if nodes.Type == raster.Float32 {
		build(r, cellNodes[float32]{cells: wanted, z: raster.CellsOf[float32](nodes)})
	} else {
		build(r, cellNodes[float64]{cells: wanted, z: raster.CellsOf[float64](nodes)})
	}
	if r.stage.Cells == option.Means {
		r.lifter.lift(raster.CellsOf[float64](nodes), r.held, made.Width, made.Height)
	}
	turnedBack := raster.Flipped(nodes.Array(), r.stage.FlipX, r.stage.FlipY)
	raster.Copy(dst.Array(), raster.Part(turnedBack, raster.Rect(dst.Window)))
	return voids, nil
}

// turn puts the heights that were read north-up, and returns where the cells to be made lie among them.
func (r *reader) turn(made, read raster.Rect) raster.Rect {
	wanted := raster.Rect{X: made.X - read.X, Y: made.Y - read.Y, Width: made.Width, Height: made.Height}
	z := r.features.heights.Z
	if r.stage.FlipY {
		slices.Reverse(z) // which reverses each row too
		wanted.Y = read.Height - wanted.Bottom()
	}
	if r.stage.FlipX != r.stage.FlipY {
		for row := range slices.Chunk(z, read.Width) {
			slices.Reverse(row)
		}
	}
	if r.stage.FlipX {
		wanted.X = read.Width - wanted.Right()
	}
	return wanted
}

// build makes nodes, but for the lift that restores means, and leaves them in the order of a raster's rows.
func build[T raster.Float](r *reader, nodes cellNodes[T]) {
	f := &r.features
	wanted := nodes.cells
	r.held = raster.Sized(r.held, wanted.Cells())
	clear(r.held)
	if r.stage.Cells == option.Means {
		r.lifter.means = raster.Sized(r.lifter.means, wanted.Cells())
	}
	if !slices.ContainsFunc(f.heights.Z, raster.Finite) {
		raster.FillVoid(nodes.z)
		return
	}
	reach := r.stage.networkReach()
	f.describe(wanted.Grow(reach, reach).Intersect(f.whole()))
	if r.stage.Noise > 0 {
		infer(r, &r.denoising, nodes)
		leadIn(r, nodes)
	} else {
		infer(r, &r.plain, nodes)
	}
	hasWater := r.holdWater(wanted)
	if hasWater {
		levelWater(r, nodes)
	}
	if r.stage.Cells == option.Means {
		centre(nodes, r.lifter.means, r.held)
	}
	straighten(f, nodes)
	if hasWater {
		levelWater(r, nodes) // straightening knows no water
	}
	nodes.interleave()
}

// infer writes the nodes that a network gives to cells whose surroundings have been described.
func infer[T raster.Float](r *reader, p *pass, nodes cellNodes[T]) {
	f := &r.features
	p.run(f, nodes.cells, func(piece raster.Rect, outputs kernel.Rows) {
		addPlanes(nodes, f, piece, outputs)
		if r.stage.Cells == option.Means {
			shiftMeans(rowOf(r.lifter.means, nodes.cells, piece, piece.Y), f, piece, outputs)
		}
	})
}

// addPlanes writes the nodes of a piece of a row of cells, which are the network's outputs above each cell's plane.
func addPlanes[T raster.Float](nodes cellNodes[T], f *features, piece raster.Rect, outputs kernel.Rows) {
	z := rowOf(f.heights.Z, f.whole(), piece, piece.Y)
	shapes := f.shapesOf(piece, piece.Y)
	for y, line := range outputOf {
		rises := kernel.Triple[float32]{
			First:  outputs.Cells[line[0]*outputs.Stride:],
			Middle: outputs.Cells[line[1]*outputs.Stride:],
			Last:   outputs.Cells[line[2]*outputs.Stride:],
		}
		kernel.OnPlane(nodes.across(piece, piece.Y, y), rises, z, &shapes, y-1)
	}
}

// shiftMeans gives the means that a piece of a row must have. One that was rounded to a step may move by half of it,
// and any other not at all.
func shiftMeans(means []float64, f *features, piece raster.Rect, outputs kernel.Rows) {
	z := rowOf(f.heights.Z, f.whole(), piece, piece.Y)
	steps := rowIn(f, f.step, piece, piece.Y)
	for i, shift := range outputs.Cells[shiftOutput*outputs.Stride:][:len(z)] {
		room := steps[i] / 2
		means[i] = z[i] + float64(min(max(shift, -room), room))
	}
}

// holdWater finds the nodes of wanted that stay at the height of water, and tells whether there may be any. The network
// keeps a say in those along the shore, so that a bank can be steep without ringing. A shore cell's mean takes more.
func (r *reader) holdWater(wanted raster.Rect) bool {
	if !r.water.find(r.features.heights.Z, r.features.whole(), wanted) {
		return false
	}
	shore := 1
	if r.stage.Cells == option.Means {
		shore = 2
	}
	for j := wanted.Y; j < wanted.Bottom(); j++ {
		for i := wanted.X; i < wanted.Right(); i++ {
			r.held[wanted.Index(i, j)] = r.water.held(i, j, shore)
		}
	}
	return true
}

// levelWater puts the held nodes back at the height of their cells.
func levelWater[T raster.Float](r *reader, nodes cellNodes[T]) {
	wanted := nodes.cells
	for j := wanted.Y; j < wanted.Bottom(); j++ {
		for k, held := range rowOf(r.held, wanted, wanted, j) {
			if held == 0 {
				continue
			}
			i := wanted.X + k
			level := r.water.height(i, j)
			cell := nodes.of(i, j)
			for node := range Scale * Scale {
				if held&(1<<node) != 0 {
					*cell.at(node%Scale, node/Scale) = T(level)
				}
			}
			if r.stage.Cells == option.Means {
				r.lifter.means[wanted.Index(i, j)] = level // water was not rounded
			}
		}
	}
}
