package assess

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/demshep/demshep/core"
)

var workingFileOptions = []string{"BIGTIFF=IF_SAFER"}

// A coarse is the reference made factor times coarser, in a GeoTIFF that every
// method reads. Fine cells that do not fill a last coarse cell are dropped.
type coarse struct {
	factor int
	points bool
	// shift is how many fine cells its corner lies from the reference's. A point
	// sample is the fine cell at factor/2, which for an even factor is half a
	// cell off the middle, and the coarse cell is centred on it.
	shift  float64
	layout core.Layout
	path   string
	voids  bool

	output core.Output // nil once it is complete
	row    []float64   // the coarse row under way
}

// precisionOf returns the type of the rasters made from one: float for every method, and no coarser than its own.
func precisionOf(info core.Info) core.Type {
	if info.Type == core.Float64 {
		return core.Float64
	}
	return core.Float32
}

func blockOf(w core.Window, z []float64, t core.Type) core.Block {
	if t == core.Float64 {
		return core.Float64Block(w, z)
	}
	narrow := make([]float32, len(z))
	for i, v := range z {
		narrow[i] = float32(v)
	}
	return core.Float32Block(w, narrow)
}

// coarsen surveys the reference, and writes all of the coarse rasters in that one pass.
func (j *job) coarsen(folder string) ([]*coarse, error) {
	var rasters []*coarse
	for _, factor := range j.options.factors {
		c, err := j.newCoarse(factor, folder)
		if err != nil {
			return nil, err
		}
		defer c.finish()
		rasters = append(rasters, c)
	}
	err := j.survey(func(strip core.Window, z []float64) error {
		for _, c := range rasters {
			for y := range strip.Height {
				if err := c.add(strip.Y+y, z[y*strip.Width:][:strip.Width]); err != nil {
					return err
				}
			}
		}
		return nil
	})
	for _, c := range rasters {
		if err == nil {
			err = c.finish()
		}
	}
	return rasters, err
}

// newCoarse must be followed by [coarse.finish].
func (j *job) newCoarse(factor int, folder string) (*coarse, error) {
	c := &coarse{
		factor: factor,
		points: j.options.points,
		path:   filepath.Join(folder, fmt.Sprintf("coarse-%d.tif", factor)),
	}
	if c.points && factor%2 == 0 {
		c.shift = 0.5
	}
	c.layout = core.Layout{
		Grid:   j.scaled(j.grid.Width/factor, j.grid.Height/factor, factor, c.shift),
		Type:   precisionOf(j.source.Info()),
		Nodata: math.NaN(),
	}
	c.row = make([]float64, c.layout.Width)
	var err error
	c.output, err = j.host.CreateGeoTIFF(c.path, c.layout, workingFileOptions)
	return c, scratchFailure(err)
}

// add takes the reference's rows in order.
func (c *coarse) add(y int, fine []float64) error {
	coarseY, within := y/c.factor, y%c.factor
	switch {
	case coarseY >= c.layout.Height:
		return nil
	case !c.points:
		return c.addToMeans(coarseY, within, fine)
	case within != c.factor/2:
		return nil
	}
	for i := range c.row {
		c.row[i] = fine[i*c.factor+c.factor/2]
	}
	return c.writeRow(coarseY)
}

// addToMeans leaves a mean void unless all of its fine cells are valid, since part of a cell has its mean elsewhere.
func (c *coarse) addToMeans(coarseY, within int, fine []float64) error {
	for i := range c.row {
		for _, z := range fine[i*c.factor:][:c.factor] {
			c.row[i] += z
		}
	}
	if within < c.factor-1 {
		return nil
	}
	for i := range c.row {
		c.row[i] /= float64(c.factor * c.factor)
	}
	return c.writeRow(coarseY)
}

func (c *coarse) writeRow(y int) error {
	c.voids = c.voids || slices.ContainsFunc(c.row, math.IsNaN)
	err := c.output.Write(blockOf(core.Window{Y: y, Width: len(c.row), Height: 1}, c.row, c.layout.Type))
	clear(c.row)
	return scratchFailure(err)
}

func (c *coarse) finish() error {
	output := c.output
	c.output = nil
	if output == nil {
		return nil
	}
	return scratchFailure(output.Close())
}
