package textgrid

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// mostCoordinates bounds the distinct x and y that are kept. Scattered points soon pass it.
	mostCoordinates = 1 << 20
	// A point is spooled as x, y, z and its line. So many make a batch, whose range of y is kept.
	pointSize, batchPoints = 4, 1 << 14
	// offLattice is how far a point may lie from its node, in cells, since files round coordinates.
	offLattice = 0.1
	bandCells  = 4 << 20
)

// points are those of a table, before their lattice is known.
type points struct {
	spool        store
	xs, ys       map[float64]struct{}
	batches      []raster.Bounds
	lastX, lastY float64
	descends     bool // y falls somewhere from one point to the next
}

func (p *points) add(x, y, z float64, line int) error {
	first := p.spool.count() == 0
	if first {
		p.xs, p.ys = map[float64]struct{}{}, map[float64]struct{}{}
	}
	if first || x != p.lastX {
		p.xs[x] = struct{}{}
	}
	if first || y != p.lastY {
		p.ys[y], p.descends = struct{}{}, !first && (p.descends || y < p.lastY)
	}
	if p.spool.count()%(pointSize*batchPoints) == 0 {
		p.batches = append(p.batches, raster.Bounds{South: y, North: y})
	}
	batch := &p.batches[len(p.batches)-1]
	batch.South, batch.North, p.lastX, p.lastY = min(batch.South, y), max(batch.North, y), x, y
	return p.spool.append(x, y, z, float64(line))
}

// fitAxis finds even steps through coordinates, of which some may be missing and all may be rounded.
func fitAxis(set map[float64]struct{}) (first, step, count float64) {
	values := slices.Sorted(maps.Keys(set))
	first = values[0]
	span := values[len(values)-1] - first
	var gaps []float64
	for i := 1; i < len(values); i++ {
		if gap := values[i] - values[i-1]; gap > 1e-7*span {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) == 0 {
		return first, 0, 1
	}
	// The usual gap is a step, unless many are clearly shorter.
	usual := slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/4]
	var sum, single, steps float64
	for _, gap := range gaps {
		if math.Round(gap/usual) == 1 {
			sum, single = sum+gap, single+1
		}
	}
	for _, gap := range gaps {
		steps += math.Round(gap / (sum / single))
	}
	return first, span / steps, steps + 1
}

func (g *grid) notAGrid(line int) error {
	return g.fault(line, "has a point that is not on an even grid with the others; demshep does not grid scattered points, so use gdal_grid first")
}

// arrange puts the points in their cells, a band of rows at a time. A cell without one is void.
func (g *grid) arrange(p *points) error {
	west, dx, columns := fitAxis(p.xs)
	south, dy, rows := fitAxis(p.ys)
	dx, dy = cmp.Or(dx, dy, 1), cmp.Or(dy, dx, 1)
	total := p.spool.count() / pointSize
	a := raster.Affine{X: west - dx/2, XPerColumn: dx, Y: south - dy/2, YPerRow: dy}
	if p.descends {
		a.Y, a.YPerRow = south+(rows-0.5)*dy, -dy
	}
	d := &g.description
	d.Width, d.Height, d.GeoTransform = int(columns), int(rows), a.GeoTransform()

	batch := make([]float64, pointSize*batchPoints)
	if err := p.spool.read(batch[:pointSize], p.spool.count()-pointSize); err != nil {
		return err
	}
	lastLine := int(batch[pointSize-1])
	if columns*rows > 1000*float64(total) || columns > bandCells {
		return g.notAGrid(lastLine)
	}
	var cells []float64
	var taken []bool
	beside := 0 // the points with a neighbour before or above them
	for band := range raster.Whole(d.Grid).Tiles(d.Width, bandCells/d.Width) {
		cells, taken = raster.Sized(cells, band.Cells()), raster.Sized(taken, band.Cells())
		raster.FillVoid(cells)
		clear(taken)
		for k, span := range p.batches {
			_, one := a.Locate(west, span.South)
			_, other := a.Locate(west, span.North)
			if max(one, other) < float64(band.Y) || min(one, other) > float64(band.Bottom()) {
				continue
			}
			batch = batch[:pointSize*min(batchPoints, total-k*batchPoints)]
			if err := cmp.Or(p.spool.read(batch, k*pointSize*batchPoints), g.placePoints(batch, band, cells, taken)); err != nil {
				return err
			}
		}
		for at := range taken {
			if taken[at] && (at%d.Width > 0 && taken[at-1] || at >= d.Width && taken[at-d.Width]) {
				beside++
			}
		}
		if err := g.cells.append(cells...); err != nil {
			return err
		}
	}
	if 2*float64(total) < columns*rows && 2*beside < total {
		return g.notAGrid(lastLine)
	}
	return nil
}

func (g *grid) placePoints(batch []float64, band raster.Rect, cells []float64, taken []bool) error {
	a := raster.AffineOf(g.description.Grid)
	for point := range slices.Chunk(batch, pointSize) {
		column, row := a.Locate(point[0], point[1])
		i, j, z, line := math.Floor(column), math.Floor(row), point[2], int(point[3])
		if max(math.Abs(column-i-0.5), math.Abs(row-j-0.5)) > offLattice {
			return g.notAGrid(line)
		}
		if !band.Contains(int(i), int(j)) {
			continue
		}
		at := band.Index(int(i), int(j))
		if before := cells[at]; before == before && z == z && before != z {
			return g.fault(line, "gives the height %g to a point that has %g on another line; remove one of them", z, before)
		} else if z == z {
			cells[at] = z
		}
		taken[at] = true
	}
	return nil
}
