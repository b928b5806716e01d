package mosaic

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// A patch holds the fills of one sheet's voids, on that sheet's lattice. Patches are layers beneath all sheets, so
// a measured height always wins, and only what no sheet covers is a void.
//
// A void may run on into other sheets, so a patch fills on a grid over the whole mosaic, which takes the heights of
// the layers above it where its own sheet has none. Finer patches lie higher. Where a void crosses a seam, the finer
// side is thus filled first, and the coarser side joins on to it.
type patch struct {
	owner *layer      // This is the sheet whose voids it fills.
	level int         // This is its place among the layers.
	info  raster.Info // It describes the grid over the whole mosaic.
	own   raster.Rect // These cells of that grid are the owner's.
	// shown are the cells whose fills it holds: the owner's, or for the lowest patch all, with any gap between sheets.
	shown raster.Rect
	stack func() (surface.Stack, error)
}

// addPatches puts a patch for each sheet beneath the layers.
func (j *Joined) addPatches(o option.Settings) {
	owners := slices.Clone(j.layers)
	slices.SortStableFunc(owners, func(a, b *layer) int {
		return cmp.Compare(b.sheet.tiles[0].cellSide(), a.sheet.tiles[0].cellSide())
	})
	if o.Fill.Within == "" {
		o.Fill.CutOut = "" // The sheets are cut already, so these polygons could only add to the others.
	}
	whole := raster.NoBounds
	for _, owner := range owners {
		whole = whole.Union(owner.sheet.bounds)
	}
	var layers []*layer
	for level, owner := range owners {
		p := &patch{owner: owner, level: level}
		p.spread(whole)
		p.stack = sync.OnceValues(func() (surface.Stack, error) {
			axes := surface.Axes{Projector: j.mosaic.Projector()}
			return surface.NewStack(patchGround{p}, p.info, o, axes, &j.mosaic.Messages)
		})
		l := &layer{joined: j, sheet: &sheet{mosaic: j.mosaic, info: p.Info()}, reach: owner.reach}
		if level == 0 {
			l.reach = l.reach.Union(whole)
		}
		l.plain = sync.OnceValues(func() (*surface.Model, error) {
			return l.newModel(p, option.Settings{IgnoreNodata: true, NoOvershoot: o.NoOvershoot}, raster.Float64)
		})
		l.full = sync.OnceValues(l.newFull)
		layers = append(layers, l)
	}
	j.layers = append(layers, j.layers...)
}

// spread extends the owner's grid over the bounds of the mosaic, if those have a place on its map.
func (p *patch) spread(whole raster.Bounds) {
	m := p.owner.joined.mosaic
	p.info = p.owner.sheet.info
	p.info.Band = raster.Band{Type: raster.Float64, Unit: p.info.Unit}
	p.own = raster.Whole(p.info.Grid)
	cells := p.own
	if bounds, err := m.routes.outline(m.crs(), p.info.CRS, whole); err == nil {
		lattice := raster.AffineOf(p.info.Grid)
		for _, x := range [...]float64{bounds.West, bounds.East} {
			for _, y := range [...]float64{bounds.South, bounds.North} {
				column, row := lattice.Locate(x, y)
				if math.Abs(column)+math.Abs(row) < raster.MaxSide/2 {
					column, row := int(math.Round(column)), int(math.Round(row))
					cells = raster.Between(min(cells.X, column), min(cells.Y, row),
						max(cells.Right(), column), max(cells.Bottom(), row))
				}
			}
		}
	}
	p.info.Grid = partOf(p.info.Grid, cells)
	p.own.X -= cells.X
	p.own.Y -= cells.Y
	p.shown = p.own
	if p.level == 0 {
		p.shown = raster.Whole(p.info.Grid)
	}
}

func (p *patch) Info() raster.Info {
	info := p.info
	info.Grid = partOf(info.Grid, p.shown)
	return info
}

func (p *patch) Guarded()                    {}
func (p *patch) ReadMask(raster.Block) error { return nil }

// Read gives the filled cells and their neighbours, which close the cracks along the rims of other lattices.
func (p *patch) Read(dst raster.Block) error {
	stack, err := p.stack()
	if err != nil {
		return err
	}
	w := raster.Rect{X: p.shown.X + dst.X, Y: p.shown.Y + dst.Y, Width: dst.Width, Height: dst.Height}
	wider := w.Grow(1, 1).Intersect(stack.Cells.Extent())
	before := make([]float64, wider.Cells())
	voids, err := stack.Stored.NewReader().Read(raster.BlockOf(wider, before))
	if err != nil {
		return err
	}
	shown := make([]float64, wider.Cells())
	raster.FillVoid(shown)
	if voids {
		after := make([]float64, wider.Cells())
		if _, err := stack.Cells.NewReader().Read(raster.BlockOf(wider, after)); err != nil {
			return err
		}
		for at, z := range after {
			if math.IsNaN(z) || !math.IsNaN(before[at]) {
				continue
			}
			around := raster.Cell(wider.X+at%wider.Width, wider.Y+at/wider.Width).Grow(1, 1).Intersect(wider)
			for y := around.Y; y < around.Bottom(); y++ {
				first := wider.Index(around.X, y)
				copy(shown[first:first+around.Width], after[first:])
			}
		}
	}
	raster.Copy(dst.Array(), raster.Part(raster.BlockOf(wider, shown).Array(), w))
	return nil
}

// A patchGround is the source whose voids a patch fills.
type patchGround struct{ patch *patch }

func (g patchGround) Info() raster.Info           { return g.patch.info }
func (g patchGround) Guarded()                    {}
func (g patchGround) ReadMask(raster.Block) error { return nil }

func (g patchGround) Read(dst raster.Block) error {
	p := g.patch
	w := raster.Rect{X: dst.X - p.own.X, Y: dst.Y - p.own.Y, Width: dst.Width, Height: dst.Height}
	z, err := p.owner.heights(w)
	if err != nil {
		return err
	}
	if err := p.owner.shiftCells(w, z); err != nil {
		return err
	}
	above := p.owner.joined.layers[p.level+1:]
	lends := func(other *layer) bool { return slices.Contains(above, other) }
	if err := p.owner.borrowInto(z, w, func(int, int) bool { return true }, lends); err != nil {
		return err
	}
	raster.Copy(dst.Array(), raster.BlockOf(w, z).Array())
	return nil
}
