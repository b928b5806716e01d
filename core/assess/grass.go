package assess

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/grass"
)

// grassBSpline works in fine cells as its unit, so that it suits any CRS and any rotation.
func (t *roundTrip) grassBSpline() (heights, error) {
	launcher, err := grass.Find()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp(filepath.Dir(t.coarse.path), "grass-")
	if err != nil {
		return nil, scratchFailure(err)
	}
	fit := grass.BSpline{
		Launcher: launcher,
		Folder:   folder,
		Points:   filepath.Join(folder, "nodes.txt"),
		Result:   filepath.Join(folder, "fine.tif"),
		Step:     t.coarse.factor,
		Width:    t.grid.Width,
		Height:   t.grid.Height,
	}
	if err := t.writeNodes(fit.Points); err != nil {
		return nil, err
	}
	waiting := func() { _ = t.advance(0) } // Run watches the context itself.
	if err := fit.Run(t.ctx, waiting); err != nil {
		return nil, err
	}
	result, err := t.open(fit.Result, t.literal())
	if err != nil {
		return nil, err
	}
	return t.heightsOf(result, t.literal()), nil
}

// writeNodes lists the coarse raster's valid cells as x|y|z, with y running up.
func (t *roundTrip) writeNodes(path string) (err error) {
	file, err := os.Create(path)
	if err != nil {
		return scratchFailure(err)
	}
	text := bufio.NewWriter(file)
	defer func() {
		finishing := errors.Join(text.Flush(), file.Close())
		err = errors.Join(err, scratchFailure(finishing))
	}()

	c := t.coarse
	centre := func(i int) float64 { return c.shift + (float64(i)+0.5)*float64(c.factor) }
	read := t.heightsOf(t.source, t.literal())
	row := make([]float64, c.layout.Width)
	for y := range c.layout.Height {
		if err := read(core.Window{Y: y, Width: len(row), Height: 1}, row); err != nil {
			return err
		}
		for x, z := range row {
			if !math.IsNaN(z) {
				fmt.Fprintf(text, "%.1f|%.1f|%v\n", centre(x), float64(t.grid.Height)-centre(y), z)
			}
		}
		if err := t.advance(0); err != nil {
			return err
		}
	}
	return nil
}
