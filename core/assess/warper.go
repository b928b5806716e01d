package assess

import (
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/warpvrt"
)

// warper returns one of gdalwarp's methods. Each window is a VRT of its own, whose map has fine cells as its unit.
func warper(method string) func(t *roundTrip) (heights, error) {
	return func(t *roundTrip) (heights, error) {
		c := t.coarse
		name, err := filepath.Abs(c.path)
		if err != nil {
			return nil, scratchFailure(err)
		}
		side := float64(c.factor)
		source := core.Info{
			Name: name,
			Grid: core.Grid{GeoTransform: [6]float64{c.shift, side, 0, c.shift, 0, side}},
			Band: core.Band{Type: c.layout.Type},
		}
		if c.voids {
			source.Nodata = new(math.NaN())
		}
		path := filepath.Join(filepath.Dir(name), "window.vrt")

		return func(w core.Window, dst []float64) error {
			corner := [6]float64{float64(w.X), 1, 0, float64(w.Y), 0, 1}
			text, err := warpvrt.Warp{
				Source:   source,
				Target:   core.Grid{Width: w.Width, Height: w.Height, GeoTransform: corner},
				Method:   method,
				Threads:  t.options.shared.Threads(),
				OneBlock: true,
			}.Text()
			if err != nil {
				return err
			}
			if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
				return scratchFailure(err)
			}
			window, err := t.host.Open(path)
			if err == nil {
				defer window.Close()
				err = window.Read(1, core.Float64Block(core.Window{Width: w.Width, Height: w.Height}, dst[:cells(w)]))
			}
			if err != nil {
				return fmt.Errorf("GDAL's %s resampling failed (%w); check that this GDAL has its VRT driver",
					method, err)
			}
			return nil
		}, nil
	}
}
