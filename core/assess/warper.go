package assess

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warpvrt"
)

// warped returns a working file as one of gdalwarp's methods puts it on a grid. Each window is a VRT of its own,
// beside that file.
func (j *job) warped(source core.Info, target core.Grid, method string) (heights, error) {
	var err error
	source.Name, err = filepath.Abs(source.Name)
	if err != nil {
		return nil, scratchFailure(err)
	}
	path := filepath.Join(filepath.Dir(source.Name), "window.vrt")

	return func(w core.Window, dst []float64) error {
		text, err := warpvrt.Warp{
			Source:   source,
			Target:   gridOfWindow(target, w),
			Method:   method,
			Threads:  j.options.shared.Threads(),
			OneBlock: true,
		}.Text()
		if err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			return scratchFailure(err)
		}
		window, err := j.host.Open(path)
		if err == nil {
			defer window.Close()
			err = window.Read(1, core.Float64Block(core.Window{Width: w.Width, Height: w.Height}, dst[:cells(w)]))
		}
		if err != nil {
			return fmt.Errorf("GDAL's %s resampling failed (%w); check that this GDAL has its VRT driver", method, err)
		}
		return nil
	}, nil
}

// gridOfWindow returns a part of a grid as a grid of its own.
func gridOfWindow(grid core.Grid, w core.Window) core.Grid {
	placement := raster.AffineOf(grid)
	placement.X, placement.Y = placement.Apply(float64(w.X), float64(w.Y))
	return core.Grid{Width: w.Width, Height: w.Height, CRS: grid.CRS, GeoTransform: placement.GeoTransform()}
}
