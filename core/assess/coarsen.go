package assess

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/demshep/demshep/core"
)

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
	row    []float64
}

// precision is the type of the rasters made from the reference: float for every method, and no coarser than the reference.
func (j *job) precision() core.Type {
	if j.source.Info().Type == core.Float64 {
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

// newCoarse must be followed by [coarse.finish].
func (j *job) newCoarse(factor int, folder string) (*coarse, error) {
	c := &coarse{factor: factor, points: j.options.points, path: filepath.Join(folder, fmt.Sprintf("coarse-%d.tif", factor))}
	if c.points && factor%2 == 0 {
		c.shift = 0.5
	}
	c.layout = core.Layout{Grid: j.scaled(j.grid.Width/factor, j.grid.Height/factor, factor, c.shift), Type: j.precision(), Nodata: math.NaN()}
	c.row = make([]float64, c.layout.Width)
	var err error
	c.output, err = j.host.CreateGeoTIFF(c.path, c.layout, []string{"BIGTIFF=IF_SAFER"})
	return c, scratchFailure(err)
}

// add takes the reference's rows in order. A mean is void unless all of its
// fine cells are valid, since part of a cell has its mean somewhere else.
func (c *coarse) add(y int, fine []float64) error {
	within := y % c.factor
	if y/c.factor >= c.layout.Height || c.points && within != c.factor/2 {
		return nil
	}
	for i := range c.row {
		if c.points {
			c.row[i] = fine[i*c.factor+c.factor/2]
			continue
		}
		for _, z := range fine[i*c.factor:][:c.factor] {
			c.row[i] += z
		}
	}
	if !c.points && within != c.factor-1 {
		return nil
	}
	for i := range c.row {
		c.voids = c.voids || math.IsNaN(c.row[i])
		if !c.points {
			c.row[i] /= float64(c.factor * c.factor)
		}
	}
	defer clear(c.row)
	return scratchFailure(c.output.Write(blockOf(core.Window{Y: y / c.factor, Width: len(c.row), Height: 1}, c.row, c.layout.Type)))
}

func (c *coarse) finish() error {
	output := c.output
	c.output = nil
	if output == nil {
		return nil
	}
	return scratchFailure(output.Close())
}

func scratchFailure(err error) error {
	if err == nil || core.CodeOf(err) != core.CodeIO {
		return err
	}
	return core.Errorf(core.CodeIO, "a working file could not be written (%w); free some space in the temporary folder, or point TMPDIR at another", err)
}
