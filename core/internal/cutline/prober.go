package cutline

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// A prober finds the cells inside on a grid in any CRS, by taking cells to the polygons' CRS.
//
// It works from large blocks of cells to small ones. A block that no edge comes near is settled as a whole, and any
// other is split. Only the cells that are left at the end are transformed one by one. So the result is that of
// transforming every cell, at a cost that grows with the length of the polygons' border.
type prober struct {
	grid       raster.Grid
	affine     raster.Affine
	toPolygons path
	allTouched bool
	everywhere view
	turn       crs.Turn // of the polygons' CRS
	middle     float64  // longitudes are brought to within half a turn of this one
}

// blockSides are the sides of the blocks, in cells, from the first round to the last.
var blockSides = [...]int{bandRows, 64, 16, 4, 1}

func newProber(p *Polygons, grid raster.Grid, toPolygons path) *prober {
	r := &prober{
		grid:       grid,
		affine:     raster.AffineOf(grid),
		toPolygons: toPolygons,
		allTouched: p.allTouched,
		turn:       crs.Describe(p.crs).Turn(),
		middle:     (p.bounds.West + p.bounds.East) / 2,
	}
	// A block's first corner is within half a turn of the middle, and the rest of it within half a turn of that.
	frame := p.bounds.Grow(float64(r.turn), 0)
	if r.turn > 0 {
		frame.West = r.middle - float64(r.turn)
		frame.East = r.middle + float64(r.turn)
	}
	unmoved := func(x, y float64) (float64, float64) { return x, y }
	r.everywhere = view{
		edges:  p.edgesWithin(frame.West, frame.East, r.turn, unmoved),
		anchor: point{x: p.bounds.West + anchorAcross*p.bounds.Width(), y: p.bounds.North + p.bounds.Height()},
	}
	return r
}

// A block is some cells, and what is known of where they lie.
type block struct {
	cells raster.Rect
	image *image // of these cells or of more; nil if none is known
}

func (r *prober) band(top int) *band {
	spans := new(band)
	keep := func(cells raster.Rect) {
		for y := cells.Y; y < cells.Bottom(); y++ {
			spans[y-top] = append(spans[y-top], Span{First: cells.X, End: cells.Right()})
		}
	}
	rows := raster.Between(0, top, r.grid.Width, top+bandRows).Intersect(raster.Whole(r.grid))
	if rows.Empty() {
		return spans
	}
	// A wide grid is taken in parts, which bounds the memory where few of its cells have an image.
	const mostColumns = 16 * bandRows
	for part := range rows.Tiles(mostColumns, bandRows) {
		unsettled := []block{{cells: part}}
		for _, side := range blockSides {
			unsettled = r.settleBlocks(r.split(unsettled, side), keep)
		}
		r.settleCells(unsettled, keep)
	}
	for j := range spans {
		spans[j] = joined(spans[j])
	}
	return spans
}

// split cuts blocks into squares, and seeks images for those that have none.
func (r *prober) split(blocks []block, side int) (parts []block) {
	var unknown []int
	var samples []point
	for _, b := range blocks {
		for cells := range b.cells.Tiles(side, side) {
			if b.image == nil && side > imageSamples { // a smaller block has no more cells than samples
				unknown = append(unknown, len(parts))
				samples = r.appendSamples(samples, cells)
			}
			parts = append(parts, block{cells: cells, image: b.image})
		}
	}
	const perBlock = imageSamples * imageSamples
	r.transform(samples, perBlock)
	for n, k := range unknown {
		parts[k].image = imageOf(parts[k].cells, samples[n*perBlock:][:perBlock])
	}
	return parts
}

// settleBlocks keeps the blocks that are wholly inside, and returns those that may be partly so.
func (r *prober) settleBlocks(blocks []block, keep func(raster.Rect)) (unsettled []block) {
	inset := 0.5 // only the centres count
	if r.allTouched {
		inset = 0
	}
	var placed []boxed[block]
	for _, b := range blocks {
		if b.image == nil {
			unsettled = append(unsettled, b)
		} else {
			placed = append(placed, boxed[block]{item: b, box: b.image.boxAround(b.cells, inset)})
		}
	}
	visit(r.everywhere, placed, func(b block, v view) {
		if len(v.edges) > 0 {
			unsettled = append(unsettled, b)
		} else if v.winding != 0 {
			keep(b.cells)
		}
	})
	return unsettled
}

// touchInset is the share of a cell's side that does not count as touched. With it, a polygon that was drawn
// along the cells' borders does not take the cells beyond them.
const touchInset = 1e-6

// cellProbes are the points of a cell that are tested: its centre and, for all-touched, its corners in turn.
var cellProbes = [...]point{
	{x: 0.5, y: 0.5},
	{x: touchInset, y: touchInset},
	{x: 1 - touchInset, y: touchInset},
	{x: 1 - touchInset, y: 1 - touchInset},
	{x: touchInset, y: 1 - touchInset},
}

// settleCells transforms single cells, and keeps those that are inside.
func (r *prober) settleCells(cells []block, keep func(raster.Rect)) {
	probes := cellProbes[:1]
	if r.allTouched {
		probes = cellProbes[:]
	}
	var points []point
	for _, b := range cells {
		for _, probe := range probes {
			points = append(points, r.onMap(float64(b.cells.X)+probe.x, float64(b.cells.Y)+probe.y))
		}
	}
	r.transform(points, len(probes))

	type cell struct {
		place   raster.Rect
		centre  point
		corners []point // empty unless they count, and all have an image
	}
	var placed []boxed[cell]
	for k, b := range cells {
		own := points[k*len(probes):][:len(probes)]
		if !own[0].finite() {
			continue
		}
		if !allFinite(own) {
			own = own[:1]
		}
		item := cell{place: b.cells, centre: own[0], corners: own[1:]}
		// The box must have an area, or its anchor would be the centre, which may lie on an edge.
		placed = append(placed, boxed[cell]{item: item, box: widened(boundsOf(own...))})
	}
	visit(r.everywhere, placed, func(c cell, v view) {
		touches := func(e edge) bool { return len(c.corners) > 0 && e.meetsCell((*[4]point)(c.corners)) }
		if v.windingAt(c.centre) != 0 || slices.ContainsFunc(v.edges, touches) {
			keep(c.place)
		}
	})
}

func (r *prober) onMap(column, row float64) (p point) {
	p.x, p.y = r.affine.Apply(column, row)
	return p
}

// transform takes points to the polygons' CRS. They come in groups, whose longitudes are kept together.
func (r *prober) transform(points []point, groupSize int) {
	r.toPolygons.applyForMask(points)
	for group := range slices.Chunk(points, groupSize) {
		group[0].x = r.turn.Near(group[0].x, r.middle)
		for i := range group {
			group[i].x = r.turn.Near(group[i].x, group[0].x)
		}
	}
}

// joined sorts spans that do not overlap, and unites those that abut.
func joined(spans []Span) (united []Span) {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.First, b.First) })
	for _, s := range spans {
		if last := len(united) - 1; last >= 0 && united[last].End == s.First {
			united[last].End = s.End
		} else {
			united = append(united, s)
		}
	}
	return united
}

// imageSamples is the number of points along each side of a block at which its image is checked.
// Four, unlike three, also show a bend that is opposite in the two halves.
const imageSamples = 4

// appendSamples appends points over a block, row by row from corner to corner.
func (r *prober) appendSamples(samples []point, cells raster.Rect) []point {
	for j := range imageSamples {
		for i := range imageSamples {
			column := float64(cells.X) + float64(cells.Width*i)/(imageSamples-1)
			row := float64(cells.Y) + float64(cells.Height*j)/(imageSamples-1)
			samples = append(samples, r.onMap(column, row))
		}
	}
	return samples
}

// An image tells roughly where the cells of a block lie in the polygons' CRS: bilinearly between its corners.
type image struct {
	cells                   raster.Rect
	topLeft, topRight       point
	bottomLeft, bottomRight point
	doubt                   point // how far the truth may be from that, along each axis
}

// imageOf returns nil if the block is torn, much bent, or partly off the polygons' map.
func imageOf(cells raster.Rect, samples []point) *image {
	const (
		safety   = 3    // the samples miss the greatest error, but not by this factor
		mostBend = 0.05 // as a share of the image's size
	)
	if !allFinite(samples) {
		return nil
	}
	m := &image{
		cells:       cells,
		topLeft:     samples[0],
		topRight:    samples[imageSamples-1],
		bottomLeft:  samples[len(samples)-imageSamples],
		bottomRight: samples[len(samples)-1],
	}
	var bend point
	for k, truth := range samples {
		guess := m.at(float64(k%imageSamples)/(imageSamples-1), float64(k/imageSamples)/(imageSamples-1))
		bend.x = max(bend.x, math.Abs(truth.x-guess.x))
		bend.y = max(bend.y, math.Abs(truth.y-guess.y))
	}
	size := boundsOf(samples...)
	if bend.x > mostBend*size.Width() || bend.y > mostBend*size.Height() {
		return nil
	}
	m.doubt = point{x: safety * bend.x, y: safety * bend.y}
	return m
}

// at takes shares of the block's width and height.
func (m *image) at(across, down float64) point {
	top := between(m.topLeft, m.topRight, across)
	bottom := between(m.bottomLeft, m.bottomRight, across)
	return between(top, bottom, down)
}

// boxAround returns a box that surely holds some of the block's cells, less a rim of inset cells.
func (m *image) boxAround(cells raster.Rect, inset float64) raster.Bounds {
	left := (float64(cells.X-m.cells.X) + inset) / float64(m.cells.Width)
	right := (float64(cells.Right()-m.cells.X) - inset) / float64(m.cells.Width)
	top := (float64(cells.Y-m.cells.Y) + inset) / float64(m.cells.Height)
	bottom := (float64(cells.Bottom()-m.cells.Y) - inset) / float64(m.cells.Height)
	box := boundsOf(m.at(left, top), m.at(right, top), m.at(left, bottom), m.at(right, bottom))
	return widened(box.Grow(m.doubt.x, m.doubt.y))
}

// widened adds to a box a rim that is far wider than the rounding of its coordinates.
func widened(box raster.Bounds) raster.Bounds {
	const share = 1e-11
	rim := share * (1 + math.Abs(box.West) + math.Abs(box.South))
	return box.Grow(rim, rim)
}

func allFinite(points []point) bool {
	return !slices.ContainsFunc(points, func(p point) bool { return !p.finite() })
}
