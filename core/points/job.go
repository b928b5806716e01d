package points

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/table"
)

// A Job names the files of [SampleFile], and says how to read the points. Only Raster and Points are needed.
type Job struct {
	Raster string
	Points string // "-" reads delimited text from Stdin
	Output string // "" or "-" writes CSV to Stdout
	Stdin  io.Reader
	Stdout io.Writer

	Products     string // for [ParseProducts]
	CRS          string // of the points, in place of what their file says
	Columns      string // "X,Y" by name or number, or the one column of well-known text
	Layer        string
	Encoding     string // of delimited text that has no byte-order mark
	Format       string // GDAL's name for the output's
	KeepFormulas bool

	// Step, unless it is 0, makes profiles: Points holds lines, which get a point every so many metres on the ground.
	Step float64
	// Drape writes the profiles as lines with heights, in place of rows of points.
	Drape bool
}

// cacheBytes is GDAL's block cache, which holds the blocks under a batch of points that lie near each other.
const cacheBytes = 64 << 20

// SampleFile copies a table of points, and adds the height and the products at each. Memory does not grow with the
// table or the raster. With a Step it writes the profiles of lines, which it holds in memory.
// An output file appears only when it is complete.
func SampleFile(ctx context.Context, host Host, j Job, o core.Options, m core.Monitor) (_ Counts, err error) {
	defer core.Recover(&err)
	products, err := ParseProducts(j.Products)
	if err != nil {
		return Counts{}, err
	}
	format, err := j.chooseFormat(host)
	if err != nil {
		return Counts{}, err
	}
	if err := j.checkProfile(products, format); err != nil {
		return Counts{}, err
	}
	source, err := core.OpenSourceContext(ctx, host, j.Raster, o, m)
	if err != nil {
		return Counts{}, err
	}
	defer source.Close()
	t, err := j.openTable(ctx, host, source.Info(), m)
	if err != nil {
		return Counts{}, err
	}
	defer t.Close()
	system, err := j.pointsCRS(host, t, source.Info(), m)
	if err != nil {
		return Counts{}, err
	}
	sampler, err := NewSampler(source, system, o, host)
	if err != nil {
		return Counts{}, err
	}
	defer sampler.Close()

	outputs := &output.Batch{
		Host:       host,
		Inputs:     slices.Concat(source.Files(), t.Files, []string{j.CRS}), // a CRS may be a file
		Overwrite:  o.Overwrite(),
		KeepLayers: settingsOf(o).KeepLayers,
		Monitor:    m,
	}
	defer outputs.Discard()
	to := &destination{
		job:      j,
		format:   format,
		products: products,
		digits:   digitsOf(source.Info().Type),
		crs:      cmp.Or(system, t.Layer.CRS, sampler.crs.Horizontal),
		guard:    formulaGuard{off: j.KeepFormulas},
	}
	defer to.abandon()
	if err := to.stage(outputs, host); err != nil {
		return Counts{}, err
	}
	host.AdviseCache(cacheBytes)
	if j.Step > 0 {
		err = writeProfiles(ctx, t, sampler, to, host, m)
	} else {
		err = writePoints(ctx, t, sampler, to, m)
	}
	if err != nil {
		return Counts{}, err
	}
	if err := outputs.Commit(ctx); err != nil {
		return Counts{}, err
	}
	report(m, sampler, t, to.guard)
	return sampler.counts, nil
}

func report(m core.Monitor, sampler *Sampler, t *table.Table, guard formulaGuard) {
	sampler.Report(m)
	if sampler.counts.Points == 0 {
		job.Warn(m, "%s holds no points", t.Name)
	}
	if t.Remarks > 0 {
		job.Note(m, "%d comment lines of %s, which start with #, are left out", t.Remarks, t.Name)
	}
	if guard.guarded > 0 {
		job.Warn(m, "an apostrophe was put before the text in %d cells that a spreadsheet would run as a formula; "+
			"--keep-formulas leaves it out", guard.guarded)
	}
}

func (j Job) openTable(ctx context.Context, host Host, dem core.Info, m core.Monitor) (*table.Table, error) {
	expected := crs.Describe(dem.CRS)
	if j.CRS != "" {
		var err error
		expected, err = parseCRS(host, j.CRS)
		if err != nil {
			return nil, err
		}
	}
	return table.Open(ctx, host, table.Request{
		Name:       j.Points,
		Stdin:      j.Stdin,
		Columns:    j.Columns,
		Layer:      j.Layer,
		Encoding:   j.Encoding,
		Geographic: expected.Geographic,
		Lines:      j.Step > 0,
		Monitor:    m,
	})
}

// pointsCRS returns WKT, or nothing if the points are in the raster's own coordinates.
func (j Job) pointsCRS(host Host, t *table.Table, dem core.Info, m core.Monitor) (string, error) {
	namedAsDegrees := t.Coordinates != nil && t.Coordinates.Degrees
	switch {
	case j.CRS != "":
		return host.ParseCRS(j.CRS)
	case dem.CRS == "" && !raster.Georeferenced(dem.Grid):
		job.Warn(m, "%s is not georeferenced, so coordinates count its columns and rows", dem.Name)
	case dem.CRS == "" && t.Layer.CRS != "":
		job.Warn(m, "%s has no CRS, and is taken to be in that of %s", dem.Name, t.Name)
	case t.Layer.CRS != "":
		return t.Layer.CRS, nil
	case dem.CRS != "" && !crs.Describe(dem.CRS).Geographic && namedAsDegrees:
		job.Note(m, "longitude and latitude are taken as WGS 84; for another datum give --points-crs")
		return host.ParseCRS("EPSG:4326")
	}
	return "", nil
}
