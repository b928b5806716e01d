package assess

import (
	"fmt"
	"math"
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
	"github.com/demshep/demshep/core/assess/internal/report"
)

const (
	clippedShade   = 0.01 // share of a hillshade that is lost at each end to contrast
	closeUpLevels  = 7    // contours that a close-up shows at most
	comparedFactor = 6    // a comparison's close-ups are as large as those of this factor
)

// flips tells whether columns run west and rows north. A rotated raster is shown as it is stored.
func (j *job) flips() (x, y bool) {
	g := j.grid.GeoTransform
	upright := g[2] == 0 && g[4] == 0
	return upright && g[1] < 0, upright && g[5] > 0
}

func (j *job) frame(width, height int, ground core.Window) report.Frame {
	c := j.cell(float64(ground.Y) + float64(ground.Height)/2)
	return report.NewFrame(width, height, float64(ground.Width)*c.Width, float64(ground.Height)*c.Height)
}

// render computes a whole raster of a source.
func (j *job) render(source core.Source, o core.Options, grid core.Grid) ([]float32, error) {
	o.SetGrid(grid)
	for name, value := range map[string]string{"type": "Float32", "dst-nodata": "nan"} {
		if err := o.Set(name, value); err != nil {
			return nil, err
		}
	}
	plan, err := core.NewPlan(source, o, nil)
	if err != nil {
		return nil, err
	}
	values := make([]float32, grid.Width*grid.Height)
	return values, plan.Fill(j.ctx, core.Float32Block(core.Window{Width: grid.Width, Height: grid.Height}, values).Array(), j.aside())
}

// shade lights heights from the picture's upper left. Their cells are step times those of the reference at a row.
func (j *job) shade(z core.Block, step int, row float64) ([]float32, error) {
	c := j.cell(row)
	z.X, z.Y = 0, 0
	grid := core.Grid{Width: z.Width, Height: z.Height, GeoTransform: [6]float64{0, c.Width * float64(step), 0, 0, 0, -c.Height * float64(step)}}
	x, y := j.flips()
	if x {
		grid.GeoTransform[1] *= -1
	}
	if y {
		grid.GeoTransform[5] *= -1
	}
	source, err := core.NewArraySource(core.Info{Grid: grid}, []core.Array{z.Array()}, nil)
	if err != nil {
		return nil, err
	}
	metres := fmt.Sprint(core.HeightMetres(j.source.Info(), core.Options{}))
	return j.render(source, j.options.coreOptions("product", "hillshade", "z-factor", metres, "src-nodata", "none"), grid)
}

// terrain draws the whole reference.
func (j *job) terrain() (t report.Terrain, err error) {
	v := j.overview()
	grid, o := j.scaled(v.width, v.height, v.step, 0), j.options.shared
	grid.CRS = "" // the source's own
	z, err := j.render(j.source, o, grid)
	if err != nil {
		return t, err
	}
	shade, err := j.shade(core.Float32Block(core.Window{Width: v.width, Height: v.height}, z), v.step, float64(j.grid.Height)/2)
	if err != nil {
		return t, err
	}
	if err := o.Set("product", "slope"); err != nil {
		return t, err
	}
	slope, err := j.render(j.source, o, grid)
	if err != nil {
		return t, err
	}
	low, high := report.Spread(shade, clippedShade)
	t.Frame, t.Relief = j.frame(v.width, v.height, core.Window{Width: v.width * v.step, Height: v.height * v.step}), report.Greys(shade, v.width, low, high)
	t.Slope, t.SlopeKey = report.Slopes(slope, v.width)
	median, _ := report.Spread(slope, 0.5)
	t.SlopeCaption = fmt.Sprintf("median %.1f°", median)
	t.FlipX, t.FlipY = j.flips()
	return t, nil
}

// section draws one round trip, with the coarse raster among its hillshades.
func (t *roundTrip) section(scored core.Window, contenders []*contender) (report.Section, error) {
	factor := t.coarse.factor
	s, w, err := t.figures(scored, contenders, factor, factor)
	if err != nil {
		return s, err
	}
	small := core.Window{X: w.X / factor, Y: w.Y / factor, Width: w.Width / factor, Height: w.Height / factor}
	z := make([]float64, cells(small))
	if err := t.heightsOf(t.source, t.literal())(small, z); err != nil {
		return s, err
	}
	shade, err := t.shade(core.Float64Block(small, z), factor, w.middle())
	if err != nil {
		return s, err
	}
	s.Hillshades = slices.Insert(s.Hillshades, 1,
		report.Panel{Name: "coarse input", Image: report.Greys(shade, small.Width, w.dark, w.light), Blocky: true})
	return s, nil
}

// A closeUp is where the hillshades lie, and the contrast that they share.
type closeUp struct {
	core.Window
	dark, light float64
}

func (w closeUp) middle() float64 { return float64(w.Y) + float64(w.Height)/2 }

// figures draws the contenders that were scored in a window. Close-ups grow with the factor, and lie on multiples of snap.
func (j *job) figures(scored core.Window, contenders []*contender, factor, snap int) (s report.Section, w closeUp, err error) {
	j.drawErrorMaps(&s, contenders)
	w.Window = roughest(contenders, scored, min(max(40*factor, 160), 320), snap)
	step := j.overview().step
	s.Place = report.Box{X: w.X / step, Y: w.Y / step, Width: max(1, w.Width/step), Height: max(1, w.Height/step)}
	s.Shaded = j.frame(w.Width, w.Height, w.Window)
	z := make([]float64, cells(w.Window))
	for i, c := range append([]*contender{{name: "reference", read: j.reference}}, contenders...) {
		if err := c.read(w.Window, z); err != nil {
			return s, w, err
		}
		shade, err := j.shade(core.Float64Block(w.Window, z), 1, w.middle())
		if err != nil {
			return s, w, err
		}
		if i == 0 {
			w.dark, w.light = report.Spread(shade, clippedShade)
		}
		s.Hillshades = append(s.Hillshades, report.Panel{Name: c.name, Image: report.Greys(shade, w.Width, w.dark, w.light)})
	}
	return s, w, j.drawContours(&s, contenders, roughest(contenders, w.Window, min(max(8*factor, 32), 64), 1))
}

func (j *job) drawErrorMaps(s *report.Section, contenders []*contender) {
	threshold := j.options.threshold
	if threshold == 0 {
		least := math.Inf(1)
		for _, c := range contenders {
			least = min(least, c.vertical.Quantile(0.95))
		}
		threshold = measure.Round(max(least, 2*measure.Rounding(j.low, j.high), 0.001))
	}
	s.Threshold = fmt.Sprintf("%g %s", threshold, j.unit)
	for _, c := range contenders {
		s.ErrorMaps = append(s.ErrorMaps, report.Panel{Name: c.name, Note: percent(c.vertical.ShareAbove(threshold)) + " of cells",
			Image: report.Excess(c.errors.worst, c.errors.width, threshold)})
	}
}

// drawContours shows a few of the measured levels, and nothing where none passes.
func (j *job) drawContours(s *report.Section, contenders []*contender, w core.Window) error {
	reference, others := make([]float64, cells(w)), make([][]float64, len(contenders))
	if err := j.reference(w, reference); err != nil {
		return err
	}
	for i, c := range contenders {
		others[i] = make([]float64, cells(w))
		if err := c.read(w, others[i]); err != nil {
			return err
		}
		shareVoids(reference, others[i])
	}
	low, high := widen(math.Inf(1), math.Inf(-1), reference)
	from, to := j.levels.Crossing(low, high)
	if from >= to || min(w.Width, w.Height) < 2 {
		return nil
	}
	every := (to - from + closeUpLevels - 1) / closeUpLevels
	levels := measure.Levels{First: j.levels.At(from + (to-from-1)%every/2), Interval: j.levels.Interval * float64(every), Count: (to-from-1)/every + 1}
	s.Contoured = j.frame(w.Width, w.Height, core.Window{Y: w.Y, Width: w.Width - 1, Height: w.Height - 1})
	s.ContourStep = fmt.Sprintf("%.6g %s", levels.Interval, j.unit)
	for i, c := range contenders {
		panel := report.Panel{Name: c.name}
		s.ReferenceContours, panel.Lines, panel.Between = report.Contours(levels, reference, others[i], w.Width)
		s.Contours = append(s.Contours, panel)
	}
	return nil
}
