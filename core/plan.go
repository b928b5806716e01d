package core

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/demshep/demshep/core/internal/wkt"
)

// A Plan is a raster that has been worked out but not computed: the heights or
// a terrain product of a source, on a target grid. Its cells do not depend on
// the windows or threads that compute them. It is safe for concurrent use.
type Plan struct {
	layout    Layout
	product   Product
	precision Type
	threads   int
	tile      [2]int

	model     *model
	terrain   *terrain
	transform Transform
	mapping   mapping
	// stepX and stepY are the source cells that one target cell spans, typically.
	stepX, stepY float64
	averaging    bool

	workers  sync.Pool // of *worker
	encoder  encoder
	messages messages
}

// maxRatio bounds how much finer or coarser than the source a target may be.
const maxRatio = 1e7

// NewPlan checks the options against the source, and reads no cells. The
// projector may be nil if the target stays in the source's CRS. The option
// "like" names a file, which only [OpenPlan] can read; use [Options.SetGrid].
func NewPlan(source Source, o Options, projector Projector) (_ *Plan, err error) {
	defer Recover(&err)
	if err := o.checkTarget(); err != nil {
		return nil, err
	}
	if o.likePath != "" && o.like == nil {
		return nil, Errorf(CodeUsage, "--like names a file, which this call cannot read; pass that raster's grid instead")
	}
	p := &Plan{product: o.Product(), threads: o.Threads(), tile: o.tile}
	p.layout.Type, p.precision = outputType(source.Info().Type, o)
	if p.model, err = newModel(source, source.Info(), o, p.precision, [2][]float64{}, &p.messages); err != nil {
		return nil, err
	}
	info := p.model.info
	p.terrain = newTerrain(p.model, o)
	if p.layout.Nodata, err = outputNodata(info, o, p.layout.Type); err != nil {
		return nil, err
	}
	p.encoder.cells, p.encoder.nodata, p.encoder.messages = p.layout.Type, p.layout.Nodata, &p.messages
	p.describe(info, o)

	var reprojected bool
	if p.layout.Grid, reprojected, err = targetGrid(info, o, projector); err != nil {
		return nil, err
	}
	if reprojected {
		if p.transform, err = projector.NewTransform(wkt.Describe(p.layout.CRS).Horizontal, p.model.crs.Horizontal); err != nil {
			return nil, Errorf(CodeInput, "there is no way from the CRS of %s to the target's (%v); choose another target CRS", info.Name, err)
		}
	} else if info.CRS == "" && p.layout.CRS != "" {
		p.messages.warn("%s has no CRS, and is taken to be in that of --like", info.Name)
	}
	if err := p.place(o); err != nil {
		p.Close()
		return nil, err
	}
	newRenderer := rendererFactory[float32]
	if p.precision == Float64 {
		newRenderer = rendererFactory[float64]
	}
	factory := newRenderer(p)
	p.workers.New = func() any { return &worker{plan: p, renderer: factory()} }
	return p, nil
}

// Layout describes the raster.
func (p *Plan) Layout() Layout { return p.layout }

// Close releases the plan's coordinate transform. No other call may be under way.
func (p *Plan) Close() {
	if p.transform != nil {
		p.transform.Close()
	}
}

// describe carries over what still holds of the source's metadata.
func (p *Plan) describe(info Info, o Options) {
	p.layout.Metadata = map[string]string{}
	for key, value := range info.Metadata {
		// Keys with "#" belong to netCDF variables, and tell of the old packing and range.
		stale := strings.Contains(key, "#") || strings.HasPrefix(key, "STATISTICS_") || strings.HasPrefix(key, "NETCDF_") ||
			strings.HasSuffix(key, "SAMPLEVALUE")
		if key == "AREA_OR_POINT" || p.product == Height && !stale {
			p.layout.Metadata[key] = value
		}
	}
	p.layout.Description = string(p.product)
	switch p.product {
	case Height:
		p.layout.Unit, p.layout.Description = info.Unit, info.Description
	case Slope, Aspect:
		if p.layout.Unit = "degree"; p.product == Slope && o.percent {
			p.layout.Unit = "percent"
		}
	case ProfileCurvature, PlanCurvature:
		p.layout.Unit = "1/m"
	}
}

// place maps the target onto the source, and decides whether to average.
func (p *Plan) place(o Options) error {
	info, target := p.model.info, p.layout.Grid
	if p.transform == nil {
		s, t := info.bounds(), target.bounds()
		if shift, _ := longitudeShift(p.model, target); p.model.period == 0 && (t[0]+shift >= s[2] || t[2]+shift <= s[0]) || t[1] >= s[3] || t[3] <= s[1] {
			return Errorf(CodeInput, "the target (x %.10g to %.10g, y %.10g to %.10g) lies outside %s (x %.10g to %.10g, y %.10g to %.10g); "+
				"check --bbox or --like, and their CRS", t[0], t[2], t[1], t[3], info.Name, s[0], s[2], s[1], s[3])
		}
		sx, sy := info.affine().cellSize()
		tx, ty := target.affine().cellSize()
		if max(tx/sx, ty/sy, sx/tx, sy/ty) > maxRatio {
			return Errorf(CodeLimit, "target cells of %g x %g differ from the %g x %g of %s by more than %g times; check their units", tx, ty, sx, sy, info.Name, maxRatio)
		}
	}
	p.mapping = newMapping(p.model, target, p.transform, p.precision)
	if err := p.measureSteps(); err != nil {
		return err
	}
	// Halving an odd size gives cells a hair under twice as large, which count too.
	halved := o.factor != 0 && o.factor <= 0.5
	if p.averaging = p.product == Height && (max(p.stepX, p.stepY) >= 2 || halved); p.averaging {
		p.messages.note("each target cell spans %g x %g source cells, so heights are averaged by area",
			math.Round(100*p.stepX)/100, math.Round(100*p.stepY)/100)
	}
	return nil
}

// measureSteps takes the median over a few target cells, those on the source if there are any.
func (p *Plan) measureSteps() error {
	if separable, ok := p.mapping.(separableMapping); ok {
		p.stepX, p.stepY = math.Abs(separable.x.step()), math.Abs(separable.y.step())
		return nil
	}
	const samples = 7
	var across, down [2][]float64 // on the source, and off it
	column, row := make([]float64, 9), make([]float64, 9)
	for k := range samples * samples {
		w := Window{(2*(k%samples) + 1) * p.layout.Width / (2 * samples), (2*(k/samples) + 1) * p.layout.Height / (2 * samples), 1, 1}
		if err := p.mapping.locate(w.grow(1, 1), column, row); err != nil {
			return err
		}
		x, y, off := stepAt(column, row, 4, 1), stepAt(column, row, 4, 3), 1
		if p.model.limits.hold(column[4], row[4]) {
			off = 0
		}
		if finite(x[0] + x[1] + y[0] + y[1]) {
			across[off], down[off] = append(across[off], math.Hypot(x[0], x[1])), append(down[off], math.Hypot(y[0], y[1]))
		}
	}
	median := func(lists [2][]float64) float64 {
		for _, list := range lists {
			if slices.Sort(list); len(list) > 0 {
				return min(math.Round(list[len(list)/2]*1e6)/1e6, maxRatio)
			}
		}
		return 1
	}
	p.stepX, p.stepY = median(across), median(down)
	return nil
}

func (p *Plan) checkWindow(w Window) error {
	if w.empty() || w.X < 0 || w.Y < 0 || w.Width > p.layout.Width-w.X || w.Height > p.layout.Height-w.Y {
		return Errorf(CodeUsage, "the window of %d x %d cells at column %d, row %d is not inside the target's %d x %d; ask for cells that exist",
			w.Width, w.Height, w.X, w.Y, p.layout.Width, p.layout.Height)
	}
	return nil
}
