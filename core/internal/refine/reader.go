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
	stage        Stage
	source       heights.Reader
	features     features
	plain        pass
	denoising    pass // has a network only if there is noise
	straightener straightener
	water        waterFinder
	held         []nodeSet // for each cell that is made
	lifter       lifter
	nodes        []byte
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
		build(r, wanted, raster.CellsOf[float32](nodes))
	} else {
		build(r, wanted, raster.CellsOf[float64](nodes))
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

// build makes the nodes of the cells of wanted, but for the lift that restores means.
func build[T raster.Float](r *reader, wanted raster.Rect, nodes []T) {
	f := &r.features
	r.held = raster.Sized(r.held, wanted.Cells())
	clear(r.held)
	if r.stage.Cells == option.Means {
		r.lifter.means = raster.Sized(r.lifter.means, wanted.Cells())
	}
	if !slices.ContainsFunc(f.heights.Z, raster.Finite) {
		raster.FillVoid(nodes)
		return
	}
	reach := r.stage.networkReach()
	f.describe(wanted.Grow(reach, reach).Intersect(f.whole()))
	if r.stage.Noise > 0 {
		infer(r, &r.denoising, wanted, nodes)
		leadIn(r, wanted, nodes)
	} else {
		infer(r, &r.plain, wanted, nodes)
	}
	hasWater := r.holdWater(wanted)
	if hasWater {
		levelWater(r, wanted, nodes)
	}
	if r.stage.Cells == option.Means {
		centre(nodes, r.lifter.means, r.held, wanted.Width)
	}
	straighten(&r.straightener, f, wanted, nodes)
	if hasWater {
		levelWater(r, wanted, nodes) // straightening knows no water
	}
}

// infer writes the nodes that a network gives to the cells of wanted, whose surroundings have been described.
func infer[T raster.Float](r *reader, p *pass, wanted raster.Rect, nodes []T) {
	f := &r.features
	p.run(f, wanted, func(piece raster.Rect, outputs kernel.Rows) {
		corner := Nodes(wanted).Index(Scale*piece.X, Scale*piece.Y)
		addPlanes(nodes[corner:], Scale*wanted.Width, f, piece, outputs)
		if r.stage.Cells == option.Means {
			shiftMeans(rowOf(r.lifter.means, wanted, piece, piece.Y), f, piece, outputs)
		}
	})
}

// addPlanes writes the nodes of a piece of a row of cells, in three lines that are width apart. It adds the network's
// outputs to each cell's plane in float64, which keeps the digits of high ground.
func addPlanes[T raster.Float](nodes []T, width int, f *features, piece raster.Rect, outputs kernel.Rows) {
	z := rowOf(f.heights.Z, f.whole(), piece, piece.Y)
	cells := f.row(piece, piece.Y)[:len(z)]
	for y := range Scale {
		left := outputs.Cells[outputOf[y][0]*outputs.Stride:][:len(z)]
		middle := outputs.Cells[outputOf[y][1]*outputs.Stride:][:len(z)]
		right := outputs.Cells[outputOf[y][2]*outputs.Stride:][:len(z)]
		line := nodes[y*width:][:Scale*len(z)]
		down := float64(y-1) / Scale
		for i, own := range z {
			base := own + down*cells[i].slopeY
			across := cells[i].slopeX * (1.0 / Scale)
			three := line[Scale*i:][:Scale]
			three[0] = T(base + (float64(left[i]) - across))
			three[1] = T(base + float64(middle[i]))
			three[2] = T(base + (float64(right[i]) + across))
		}
	}
}

// shiftMeans gives the means that a piece of a row must have. One that was rounded to a step may move by half of it,
// and any other not at all.
func shiftMeans(means []float64, f *features, piece raster.Rect, outputs kernel.Rows) {
	z := rowOf(f.heights.Z, f.whole(), piece, piece.Y)
	cells := f.row(piece, piece.Y)[:len(z)]
	for i, shift := range outputs.Cells[shiftOutput*outputs.Stride:][:len(z)] {
		room := cells[i].step / 2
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
func levelWater[T raster.Float](r *reader, wanted raster.Rect, nodes []T) {
	for j := wanted.Y; j < wanted.Bottom(); j++ {
		for k, held := range rowOf(r.held, wanted, wanted, j) {
			if held == 0 {
				continue
			}
			i := wanted.X + k
			level := r.water.height(i, j)
			corner := nodes[Nodes(wanted).Index(Scale*i, Scale*j):]
			for node := range Scale * Scale {
				if held&(1<<node) != 0 {
					corner[node/Scale*Scale*wanted.Width+node%Scale] = T(level)
				}
			}
			if r.stage.Cells == option.Means {
				r.lifter.means[wanted.Index(i, j)] = level // water was not rounded
			}
		}
	}
}
