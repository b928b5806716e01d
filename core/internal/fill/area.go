package fill

import (
	"cmp"
	"slices"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

// An Area is the cells of a grid whose centres lie inside some polygons. A nil Area is all cells.
type Area struct {
	cells  region.Region
	period int // A global grid repeats after so many columns. For any other it is 0.
}

// An areaReader puts polygons on a source's grid.
type areaReader struct {
	source    *heights.Stored
	mosaicCRS string // It is empty unless the source is one sheet of several.
	projector raster.Projector
	messages  *job.Messages
}

// read returns the area that a flag names. It does all rows at once, since a stage is never closed and so cannot keep
// the polygons' transforms.
func (r areaReader) read(flag, name string) (_ *Area, err error) {
	defer func() {
		if err != nil {
			err = job.Errorf(job.CodeOf(err), "%s: %v", flag, err)
		}
	}()
	grid := r.source.Info.Grid
	polygons, err := cutline.ReadArea(name, cmp.Or(r.mosaicCRS, grid.CRS), r.projector)
	if err != nil {
		return nil, err
	}
	defer polygons.Close()
	mask, err := polygons.On(grid, raster.Route{})
	if err != nil {
		return nil, err
	}
	var runs []region.Run
	for y := range grid.Height {
		for _, span := range mask.Row(y) {
			if run := (region.Run{Y: y, First: max(span.First, 0), End: min(span.End, grid.Width)}); run.Len() > 0 {
				runs = append(runs, run)
			}
		}
	}
	if len(runs) == 0 && r.mosaicCRS == "" {
		r.messages.WarnOnce(flag, "the polygons of %s hold the centre of no cell of %s; check their CRS",
			flag, r.source.Info.Name)
	}
	return &Area{cells: region.New(runs), period: r.source.Period}, polygons.Err()
}

// with returns the cells that are in either of two areas.
func (a *Area) with(other *Area) *Area {
	return &Area{cells: region.New(slices.Concat(a.cells.Runs, other.cells.Runs)), period: a.period}
}

// eachRun visits the area's cells within a window.
func (a *Area) eachRun(w raster.Rect, visit func(region.Run)) {
	for y := w.Y; y < w.Bottom(); y++ {
		switch {
		case a == nil:
			visit(region.Run{Y: y, First: w.X, End: w.Right()})
		case a.period == 0:
			a.eachShiftedRun(w, y, 0, visit)
		default:
			for turn := raster.FloorDiv(w.X, a.period); turn*a.period < w.Right(); turn++ {
				a.eachShiftedRun(w, y, turn*a.period, visit)
			}
		}
	}
}

func (a *Area) eachShiftedRun(w raster.Rect, y, shift int, visit func(region.Run)) {
	for _, run := range a.cells.Row(y) {
		part := region.Run{Y: y, First: max(run.First+shift, w.X), End: min(run.End+shift, w.Right())}
		if part.Len() > 0 {
			visit(part)
		}
	}
}

// A cut is the stage that voids an area.
type cut struct {
	heights.Stage
	area *Area
}

func (c cut) NewReader() heights.Reader { return cutReader{below: c.Stage.NewReader(), area: c.area} }

type cutReader struct {
	below heights.Reader
	area  *Area
}

func (r cutReader) Read(dst raster.Block) (voids bool, err error) {
	voids, err = r.below.Read(dst)
	w := raster.Rect(dst.Window)
	r.area.eachRun(w, func(run region.Run) {
		voids = true
		if dst.Type == raster.Float32 {
			raster.FillVoid(raster.CellsOf[float32](dst)[w.Index(run.First, run.Y):][:run.Len()])
		} else {
			raster.FillVoid(raster.CellsOf[float64](dst)[w.Index(run.First, run.Y):][:run.Len()])
		}
	})
	return voids, err
}
