package assess

import (
	"context"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// stageDifference returns the function that scores a comparison. If the difference raster is wanted, that function
// writes it as the strips go by.
func (j *job) stageDifference(staged outputs, c *contender) (scoreAll func() error, err error) {
	if j.options.difference == "" {
		return func() error { return j.score(j.whole(), []*contender{c}, nil) }, nil
	}
	layout := j.differenceLayout()
	file, err := staged.StageRaster(j.ctx, output.Raster{
		Path:    j.options.difference,
		Format:  output.Format{Name: "GTiff"},
		Layout:  layout,
		Version: core.Version,
		Product: layout.Description,
	})
	if err != nil {
		return nil, err
	}
	subtract := func(_ context.Context, sink core.Sink, _ core.Monitor) error {
		var difference []float64
		return j.score(j.whole(), []*contender{c}, func(b *batch) error {
			difference = difference[:0]
			for i, z := range b.reference[:cells(b.strip)] {
				difference = append(difference, b.others[0][i]-z)
			}
			return sink.Write(blockOf(b.strip, difference, layout.Type))
		})
	}
	return func() error { return file.Write(j.ctx, subtract, j.heeding()) }, nil
}

func (j *job) differenceLayout() core.Layout {
	info := j.source.Info()
	layout := core.Layout{
		Grid:        raster.Placed(j.grid),
		Type:        precisionOf(info),
		Nodata:      math.NaN(),
		Unit:        info.Unit,
		Description: "difference",
	}
	layout.CRS = crs.Describe(layout.CRS).Horizontal // A difference has no datum.
	if tag, found := info.Metadata["AREA_OR_POINT"]; found {
		layout.Metadata = map[string]string{"AREA_OR_POINT": tag}
	}
	return layout
}
