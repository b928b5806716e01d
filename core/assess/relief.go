package assess

import (
	"fmt"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/report"
	"github.com/demshep/demshep/core/internal/raster"
)

// clippedShade is the share of a hillshade that is lost at each end, for contrast.
const clippedShade = 0.01

// flips tells whether columns run west and rows north. A rotated raster is shown as it is stored.
func (j *job) flips() (x, y bool) {
	placement := raster.AffineOf(j.grid)
	if !placement.Upright() {
		return false, false
	}
	return placement.XPerColumn < 0, placement.YPerRow > 0
}

// frame describes a picture of width × height pixels that shows a window of the reference.
func (j *job) frame(width, height int, ground core.Window) report.Frame {
	c := j.cell(float64(ground.Y) + float64(ground.Height)/2)
	return report.NewFrame(width, height, float64(ground.Width)*c.Width, float64(ground.Height)*c.Height)
}

// render computes a whole raster of a source.
func (j *job) render(source core.Source, o core.Options, grid core.Grid) ([]float32, error) {
	o.SetGrid(grid)
	plan, err := core.NewPlan(source, withOptions(o, "type", "Float32", "dst-nodata", "nan"), nil)
	if err != nil {
		return nil, err
	}
	defer plan.Close()
	values := make([]float32, grid.Width*grid.Height)
	block := core.Float32Block(core.Window{Width: grid.Width, Height: grid.Height}, values)
	return values, plan.Fill(j.ctx, block.Array(), j.aside())
}

// shade lights heights from the picture's upper left. Their cells are step times those of the reference at a row.
func (j *job) shade(z core.Block, step int, row float64) ([]float32, error) {
	c := j.cell(row)
	placement := raster.Affine{XPerColumn: c.Width * float64(step), YPerRow: -c.Height * float64(step)}
	flipX, flipY := j.flips()
	if flipX {
		placement.XPerColumn *= -1
	}
	if flipY {
		placement.YPerRow *= -1
	}
	grid := core.Grid{Width: z.Width, Height: z.Height, GeoTransform: placement.GeoTransform()}
	z.X, z.Y = 0, 0
	source, err := core.NewArraySource(core.Info{Grid: grid}, []core.Array{z.Array()}, nil)
	if err != nil {
		return nil, err
	}
	metres := fmt.Sprint(metresIn(j.source.Info()))
	return j.render(source, withOptions(j.literal(), "product", "hillshade", "z-factor", metres), grid)
}

// terrain draws the whole reference.
func (j *job) terrain() (t report.Terrain, err error) {
	view := j.overview()
	grid := j.scaled(view.width, view.height, view.step, 0)
	grid.CRS = "" // It is the source's own.
	z, err := j.render(j.source, j.reading, grid)
	if err != nil {
		return t, err
	}
	whole := core.Window{Width: view.width, Height: view.height}
	shade, err := j.shade(core.Float32Block(whole, z), view.step, float64(j.grid.Height)/2)
	if err != nil {
		return t, err
	}
	slope, err := j.render(j.source, withOptions(j.reading, "product", "slope"), grid)
	if err != nil {
		return t, err
	}

	covered := core.Window{Width: view.width * view.step, Height: view.height * view.step}
	t.Frame = j.frame(view.width, view.height, covered)
	dark, light := report.Spread(shade, clippedShade)
	t.Relief = report.Greys(shade, view.width, dark, light)
	t.Slope, t.SlopeKey = report.Slopes(slope, view.width)
	median, _ := report.Spread(slope, 0.5)
	t.SlopeCaption = fmt.Sprintf("median %.1f°", median)
	t.FlipX, t.FlipY = j.flips()
	return t, nil
}
