package refine

import (
	"slices"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Scale is how many nodes a cell gets along each side. Three tile the cell and keep its centre.
const Scale = 3

// A Stage is the lattice that the network makes of another stage's cells. A void cell has void nodes.
type Stage struct {
	Source heights.Stage
	Cells  option.Cells
	// The network is not symmetric, so a source that is not stored north-up is turned for it.
	FlipX, FlipY bool
}

// Nodes returns those of some cells.
func Nodes(cells raster.Rect) raster.Rect {
	return raster.Rect{X: Scale * cells.X, Y: Scale * cells.Y, Width: Scale * cells.Width, Height: Scale * cells.Height}
}

// CellsOf returns the cells that some nodes lie in.
func CellsOf(nodes raster.Rect) raster.Rect {
	cell := func(node int) int { return raster.FloorDiv(node, Scale) }
	return raster.Between(cell(nodes.X), cell(nodes.Y), cell(nodes.Right()-1)+1, cell(nodes.Bottom()-1)+1)
}

// Extent implements [heights.Stage].
func (s Stage) Extent() raster.Rect { return Nodes(s.Source.Extent()) }

// Reads implements [heights.Stage].
func (s Stage) Reads(nodes raster.Rect) raster.Rect {
	_, read := s.windows(nodes)
	return s.Source.Reads(read)
}

// windows returns the cells whose nodes must be made, and those that this reads.
func (s Stage) windows(nodes raster.Rect) (made, read raster.Rect) {
	made = CellsOf(nodes)
	if s.Cells == option.Means {
		made = made.Grow(meansReach, meansReach).Intersect(s.Source.Extent())
	}
	return made, made.Grow(networkReach+featureReach, networkReach+featureReach).Intersect(s.Source.Extent())
}

// NewReader implements [heights.Stage].
func (s Stage) NewReader() heights.Reader {
	return &reader{stage: s, source: s.Source.NewReader(), pass: pass{layers: networks[s.Cells]()}}
}

type reader struct {
	stage    Stage
	source   heights.Reader
	features features
	pass     pass
	lifter   lifter
	means    []float64
	lattice  []byte
}

func (r *reader) Read(dst raster.Block) (voids bool, err error) {
	made, read := r.stage.windows(raster.Rect(dst.Window))
	h := &r.features.heights
	h.Z, h.Width, h.Height = raster.Sized(h.Z, read.Cells()), read.Width, read.Height
	voids, err = r.source.Read(raster.BlockOf(read, h.Z))
	if err != nil {
		return false, err
	}

	lattice := raster.Block{Window: raster.Window(Nodes(made)), Type: dst.Type}
	if r.stage.Cells == option.Means {
		lattice.Type = raster.Float64
	}
	r.lattice = raster.Sized(r.lattice, Nodes(made).Cells()*lattice.Type.Size())
	lattice.Data = r.lattice
	wanted := r.turn(made, read)
	if lattice.Type == raster.Float32 {
		build(r, wanted, raster.CellsOf[float32](lattice))
	} else {
		build(r, wanted, raster.CellsOf[float64](lattice))
	}
	if r.stage.Cells == option.Means {
		r.lifter.lift(raster.CellsOf[float64](lattice), r.means, made.Width, made.Height)
	}
	raster.Copy(dst.Array(), raster.Part(raster.Flipped(lattice.Array(), r.stage.FlipX, r.stage.FlipY), raster.Rect(dst.Window)))
	return voids, nil
}

// turn puts the heights that were read north-up, and returns where the cells to be made lie among them.
func (r *reader) turn(made, read raster.Rect) raster.Rect {
	wanted, z := raster.Rect{X: made.X - read.X, Y: made.Y - read.Y, Width: made.Width, Height: made.Height}, r.features.heights.Z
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

// build adds what the network gives to each cell's plane, in float64, which keeps the digits of high ground.
func build[T raster.Float](r *reader, wanted raster.Rect, lattice []T) {
	f, whole := &r.features, r.features.whole()
	r.means = raster.Sized(r.means, wanted.Cells())
	if !slices.ContainsFunc(f.heights.Z, raster.Finite) {
		raster.FillVoid(lattice)
		return
	}
	window := wanted.Grow(networkReach, networkReach).Intersect(whole)
	f.describe(window)
	r.pass.run(f, window, wanted, func(row int, result kernel.Rows) {
		output := func(o int) []float32 { return result.Cells[o*result.Stride:][:wanted.Width] }
		start := whole.Index(wanted.X, row)
		z, cells := f.heights.Z[start:][:wanted.Width], f.cells[start:][:wanted.Width]
		for y := range Scale {
			line, down := lattice[(Scale*(row-wanted.Y)+y)*Scale*wanted.Width:], float64(y-1)/Scale
			left, middle, right := output(Scale*y), output(Scale*y+1), output(Scale*y+2)
			for i, own := range z {
				base, across, three := own+down*cells[i].slopeY, cells[i].slopeX*(1.0/Scale), line[Scale*i:][:Scale]
				three[0], three[1], three[2] = T(base+(float64(left[i])-across)), T(base+float64(middle[i])), T(base+(float64(right[i])+across))
			}
		}
		if r.stage.Cells == option.Means {
			// A mean that was rounded to a step may move by half of it, and any other not at all.
			for i, shift := range output(meanOutput) {
				r.means[wanted.Index(wanted.X+i, row)] = z[i] + float64(min(max(shift, -cells[i].step/2), cells[i].step/2))
			}
		}
	})
}
