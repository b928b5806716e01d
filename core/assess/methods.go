package assess

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/grass"
	"github.com/demshep/demshep/core/internal/raster"
)

// A method resamples a coarse raster back onto the reference's grid.
type method struct {
	name  string // in the JSON, for good
	about string
	flags string // that choose it in demshep resample; empty for a peer's
	open  func(t *roundTrip) (heights, error)
}

const grassMethod = "grass-bspline"

// pointMethod can win only where cells are spot heights, and is left out elsewhere.
const pointMethod = "adaptive-point"

var methods = []method{
	own("smooth", "--method smooth"),
	own("smooth-mean", "--method smooth --cells mean"),
	own("classic", "--method classic"),
	own("adaptive", "--method adaptive"),
	own("adaptive-mean", "--method adaptive --cells mean"),
	own(pointMethod, "--method adaptive --cells point"),
	{name: "cubicspline", about: "GDAL; Cubic B-Spline in QGIS", open: warper("cubicspline")},
	{name: "cubic", about: "GDAL cubic convolution", open: warper("cubic")},
	{name: "lanczos", about: "GDAL windowed sinc", open: warper("lanczos")},
	{name: "bilinear", about: "GDAL bilinear", open: warper("bilinear")},
	{name: grassMethod, about: "GRASS v.surf.bspline, bicubic", open: grassBSpline},
}

func own(name, flags string) method {
	return method{name, flags, flags, shepard(strings.Fields(strings.ReplaceAll(flags, "--", ""))...)}
}

func methodNamed(name string) method {
	return methods[slices.IndexFunc(methods, func(m method) bool { return m.name == name })]
}

// A roundTrip is the way back from one coarse raster. It owns the files that its methods open.
type roundTrip struct {
	*job
	coarse *coarse
	source *core.FileSource // of the coarse raster
	files  []*core.FileSource
	narrow []float32
}

// literal reads working files: their voids are NaN, and all else is a height.
func (t *roundTrip) literal(pairs ...string) core.Options {
	return t.options.coreOptions(append([]string{"src-nodata", "none"}, pairs...)...)
}

func (t *roundTrip) open(path string) (*core.FileSource, error) {
	source, err := core.OpenSource(t.host, path, t.literal())
	if err == nil {
		t.files = append(t.files, source)
	}
	return source, err
}

func (t *roundTrip) close() {
	for _, file := range t.files {
		_ = file.Close() // it was only read
	}
}

func shepard(pairs ...string) func(t *roundTrip) (heights, error) {
	return func(t *roundTrip) (heights, error) {
		o, target := t.literal(pairs...), raster.Placed(t.grid)
		target.CRS = t.source.Info().CRS
		o.SetGrid(target)
		plan, err := core.NewPlan(t.source, o, nil)
		return func(w core.Window, dst []float64) error {
			if plan.Layout().Type == core.Float64 {
				return plan.Fill(t.ctx, core.Float64Block(w, dst).Array(), core.Monitor{})
			}
			if len(t.narrow) < cells(w) {
				t.narrow = make([]float32, cells(w))
			}
			err := plan.Fill(t.ctx, core.Float32Block(w, t.narrow).Array(), core.Monitor{})
			for i, z := range t.narrow[:cells(w)] {
				dst[i] = float64(z)
			}
			return err
		}, err
	}
}

// grassBSpline works in fine cells as its unit, so that it suits any CRS and any rotation.
func grassBSpline(t *roundTrip) (heights, error) {
	launcher, err := grass.Find()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp(filepath.Dir(t.coarse.path), "grass-")
	if err != nil {
		return nil, scratchFailure(err)
	}
	fit := grass.BSpline{Launcher: launcher, Folder: folder, Points: filepath.Join(folder, "nodes.txt"), Result: filepath.Join(folder, "fine.tif"),
		Step: t.coarse.factor, Width: t.grid.Width, Height: t.grid.Height}
	if err := t.writeNodes(fit.Points); err != nil {
		return nil, err
	}
	if err := fit.Run(t.ctx, func() { _ = t.advance(0) }); err != nil { // Run watches the context itself
		return nil, err
	}
	result, err := t.open(fit.Result)
	return t.heightsOf(result, t.literal()), err
}

func (t *roundTrip) writeNodes(path string) (err error) {
	file, err := os.Create(path)
	if err != nil {
		return scratchFailure(err)
	}
	text, c := bufio.NewWriter(file), t.coarse
	defer func() { err = errors.Join(err, scratchFailure(errors.Join(text.Flush(), file.Close()))) }()
	centre := func(i int) float64 { return c.shift + (float64(i)+0.5)*float64(c.factor) }
	row := make([]float64, c.layout.Width)
	for y := range c.layout.Height {
		if err := t.heightsOf(t.source, t.literal())(core.Window{Y: y, Width: len(row), Height: 1}, row); err != nil {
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
