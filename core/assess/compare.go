package assess

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// Compare measures how far the DEM other lies from reference, which is on the
// same grid, over the cells that both have. Its files appear only if it succeeds.
func Compare(ctx context.Context, host core.Host, reference, other string, o Options, m core.Monitor) (_ *Comparison, err error) {
	defer core.Recover(&err)
	if err := o.check("compare"); err != nil {
		return nil, err
	}
	j, err := openJob(ctx, host, reference, o, m)
	if err != nil {
		return nil, err
	}
	defer j.source.Close()
	second, err := core.OpenSource(host, other, o.shared)
	if err != nil {
		return nil, err
	}
	defer second.Close()
	if err := j.checkSameGrid(second.Info()); err != nil {
		return nil, err
	}
	staged, err := j.stage(slices.Concat(j.source.Files(), second.Files()))
	defer staged.discard()
	if err != nil {
		return nil, err
	}
	j.adviseCache(j.source, second, j.source)
	j.total = 2 * float64(cells(j.whole()))
	if err := j.survey(func(int, []float64) error { return nil }); err != nil {
		return nil, err
	}

	c := &contender{name: other, read: j.inReferenceUnit(second)}
	if o.difference == "" {
		err = j.score(j.whole(), []*contender{c}, nil)
	} else {
		err = j.scoreAndSubtract(c, staged[o.difference])
	}
	if err != nil {
		return nil, err
	}
	if c.vertical.Count() == 0 {
		return nil, core.Errorf(core.CodeInput, "%s and %s have no valid cell in common; check their nodata values (--src-nodata)", reference, other)
	}
	result := &Comparison{Version: core.Version, Reference: j.describe(), Other: other}
	result.Score, err = j.scoreOf(c)
	if err != nil {
		return nil, err
	}
	var page []byte
	if o.report != "" {
		page, err = j.comparisonPage(result, c)
		if err != nil {
			return nil, err
		}
	}
	if err := j.publish(staged, result.JSON(), page); err != nil {
		return nil, err
	}
	return result, nil
}

// inReferenceUnit converts heights only if both files state their unit. One that does not is taken to share the other's.
func (j *job) inReferenceUnit(other *core.FileSource) heights {
	read, mine, theirs := j.heightsOf(other, j.options.shared), j.source.Info(), other.Info()
	ratio := core.HeightMetres(theirs, core.Options{}) / core.HeightMetres(mine, core.Options{})
	states := func(info core.Info) bool { return info.Unit != "" || crs.Describe(info.CRS).Vertical != "" }
	if ratio == 1 {
		return read
	}
	if !states(mine) || !states(theirs) {
		if unitOf(theirs) != j.unit {
			j.warn(fmt.Sprintf("%s and %s do not both state the unit of their heights, and both are taken to be in %s", mine.Name, theirs.Name, j.unit))
		}
		return read
	}
	j.note(fmt.Sprintf("the heights of %s are multiplied by %.9g, into the unit of %s", theirs.Name, ratio, mine.Name))
	return func(w core.Window, dst []float64) error {
		err := read(w, dst)
		for i := range cells(w) {
			dst[i] *= ratio
		}
		return err
	}
}

// scoreAndSubtract writes the difference raster as the strips go by.
func (j *job) scoreAndSubtract(c *contender, staging *output.Staging) (err error) {
	layout := core.Layout{Grid: raster.Placed(j.grid), Type: j.precision(), Nodata: math.NaN(), Unit: j.source.Info().Unit, Description: "difference"}
	layout.CRS = crs.Describe(layout.CRS).Horizontal // a difference has no datum
	if tag, found := j.source.Info().Metadata["AREA_OR_POINT"]; found {
		layout.Metadata = map[string]string{"AREA_OR_POINT": tag}
	}
	file, err := j.host.CreateGeoTIFF(staging.Path(), layout, []string{"TILED=YES", "BIGTIFF=IF_SAFER"})
	if err != nil {
		return staging.Failure(err)
	}
	defer func() {
		if closeErr := file.Close(); err == nil && closeErr != nil {
			err = staging.Failure(closeErr)
		}
	}()
	var difference []float64
	return j.score(j.whole(), []*contender{c}, func(b *batch) error {
		difference = difference[:0]
		for i, z := range b.reference[:cells(b.strip)] {
			difference = append(difference, b.others[0][i]-z)
		}
		if err := file.Write(blockOf(b.strip, difference, layout.Type)); err != nil {
			return staging.Failure(err)
		}
		return nil
	})
}
