package output

import (
	"errors"
	"fmt"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// checkCopy reads a copy's last cell, because some drivers do not report a full disk.
func checkCopy(host raster.Host, path string, layout raster.Layout) error {
	dataset, err := host.Open(path)
	if err != nil {
		return err
	}
	defer dataset.Close()
	d := dataset.Describe()
	if d.Width != layout.Width || d.Height != layout.Height || len(d.Bands) == 0 {
		return errors.New("the format did not keep the grid")
	}
	return dataset.Read(1, raster.BlockOf(raster.Cell(d.Width-1, d.Height-1), make([]float32, 1)))
}

// warnOfLostHeightReference speaks up where a format drops the vertical CRS, which GDAL does in silence.
func warnOfLostHeightReference(host raster.Host, s *Staging, system string, m job.Monitor) {
	wanted := crs.Describe(system)
	if wanted.Vertical == "" || m.Warning == nil {
		return
	}
	if dataset, err := host.Open(s.Path()); err == nil {
		defer dataset.Close()
		if crs.Describe(dataset.Describe().CRS).Vertical == "" {
			m.Warning(fmt.Sprintf("the format of %s cannot record the vertical CRS %q; the heights still refer to it", s.name, wanted.VerticalName))
		}
	}
}
