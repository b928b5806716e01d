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
	closeUpLevels  = 7 // A close-up shows at most so many contours.
	comparedFactor = 6 // A comparison's close-ups are as large as those of this factor.
)

// A zoom says how many of the reference's cells a close-up spans: so many coarse cells, within bounds.
type zoom struct{ coarseCells, least, most int }

var (
	hillshadeZoom = zoom{coarseCells: 40, least: 160, most: 320}
	contourZoom   = zoom{coarseCells: 8, least: 32, most: 64}
)

func (z zoom) side(factor int) int { return min(max(z.coarseCells*factor, z.least), z.most) }

// A closeUp is where the hillshades lie, and the contrast that they share.
type closeUp struct {
	core.Window
	dark, light float64
}

func (w closeUp) middle() float64 { return float64(w.Y) + float64(w.Height)/2 }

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
	panel := report.Panel{Name: "coarse input", Image: report.Greys(shade, small.Width, w.dark, w.light), Blocky: true}
	s.Hillshades = slices.Insert(s.Hillshades, 1, panel)
	return s, nil
}

// figures draws the contenders that were scored in a window. Close-ups grow with the factor, and lie on multiples of
// snap.
func (j *job) figures(
	scored core.Window, contenders []*contender, factor, snap int,
) (s report.Section, w closeUp, err error) {
	j.drawErrorMaps(&s, contenders)
	w.Window = roughest(contenders, scored, hillshadeZoom.side(factor), snap)
	step := j.overview().step
	s.Place = report.Box{X: w.X / step, Y: w.Y / step, Width: max(1, w.Width/step), Height: max(1, w.Height/step)}
	s.Shaded = j.frame(w.Width, w.Height, w.Window)

	z := make([]float64, cells(w.Window))
	reference := &contender{name: "reference", read: j.reference}
	for _, c := range slices.Concat([]*contender{reference}, contenders) {
		if err := c.read(w.Window, z); err != nil {
			return s, w, err
		}
		shade, err := j.shade(core.Float64Block(w.Window, z), 1, w.middle())
		if err != nil {
			return s, w, err
		}
		if c == reference {
			w.dark, w.light = report.Spread(shade, clippedShade)
		}
		image := report.Greys(shade, w.Width, w.dark, w.light)
		s.Hillshades = append(s.Hillshades, report.Panel{Name: c.name, Image: image})
	}

	err = j.drawContours(&s, contenders, roughest(contenders, w.Window, contourZoom.side(factor), 1))
	return s, w, err
}

func (j *job) drawErrorMaps(s *report.Section, contenders []*contender) {
	threshold := j.options.threshold
	if threshold == 0 {
		const millimetre = 0.001
		least := math.Inf(1)
		for _, c := range contenders {
			least = min(least, c.vertical.Quantile(0.95))
		}
		threshold = measure.Round(max(least, 2*measure.Rounding(j.low, j.high), millimetre))
	}
	s.Threshold = fmt.Sprintf("%g %s", threshold, j.unit)
	for _, c := range contenders {
		s.ErrorMaps = append(s.ErrorMaps, report.Panel{
			Name:  c.name,
			Note:  percent(c.vertical.ShareAbove(threshold)) + " of cells",
			Image: report.Excess(c.errors.worst, c.errors.width, threshold),
		})
	}
}

// drawContours shows a few of the measured levels, and nothing where none passes.
func (j *job) drawContours(s *report.Section, contenders []*contender, w core.Window) error {
	reference := make([]float64, cells(w))
	if err := j.reference(w, reference); err != nil {
		return err
	}
	others := make([][]float64, len(contenders))
	for i, c := range contenders {
		others[i] = make([]float64, cells(w))
		if err := c.read(w, others[i]); err != nil {
			return err
		}
		shareVoids(reference, others[i])
	}
	low, high := widen(math.Inf(1), math.Inf(-1), reference)
	levels := j.levels.Thinned(low, high, closeUpLevels)
	if levels.Count == 0 || min(w.Width, w.Height) < 2 {
		return nil
	}

	// Contours run between cell centres, which span one cell less than the window.
	s.Contoured = j.frame(w.Width, w.Height, core.Window{Y: w.Y, Width: w.Width - 1, Height: w.Height - 1})
	s.ContourStep = fmt.Sprintf("%.6g %s", levels.Interval, j.unit)
	for i, c := range contenders {
		panel := report.Panel{Name: c.name}
		s.ReferenceContours, panel.Lines, panel.Between = report.Contours(levels, reference, others[i], w.Width)
		s.Contours = append(s.Contours, panel)
	}
	return nil
}
