package points

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/text"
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
}

// batchBytes bounds the rows in memory. A larger batch reads each tile under scattered points fewer times.
var batchBytes = 48 << 20

const (
	cacheBytes   = 64 << 20
	featureBytes = 400 // what GDAL keeps for a feature, beyond its fields
	wgs84        = "EPSG:4326"
)

// SampleFile copies a table of points, and adds the height and the products at
// each. Memory does not grow with the table or the raster. An output file
// appears only when it is complete.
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
	source, err := core.OpenSource(host, j.Raster, o)
	if err != nil {
		return Counts{}, err
	}
	defer source.Close()
	s, err := j.search(host, source.Info(), m)
	if err != nil {
		return Counts{}, err
	}
	t, err := j.openTable(ctx, host, s)
	if err != nil {
		return Counts{}, err
	}
	defer t.close()
	system, err := j.pointsCRS(host, t, source.Info(), m)
	if err != nil {
		return Counts{}, err
	}
	sampler, err := NewSampler(source, system, o, host)
	if err != nil {
		return Counts{}, err
	}
	defer sampler.Close()

	out := &destination{name: j.Output, guard: formulaGuard{off: j.KeepFormulas}}
	defer out.discard()
	if !j.toStdout() {
		outputs := &output.Batch{Host: host, Inputs: slices.Concat(source.Files(), t.files), Overwrite: o.Overwrite(), Monitor: m}
		defer outputs.Discard()
		out.staging, err = outputs.StageLayer(j.Output)
		if err != nil {
			return Counts{}, err
		}
	}
	if format == textFormat {
		err = out.startText(j, t, products, digits(source.Info().Type))
	} else {
		err = out.startLayer(host, format, t, products, cmp.Or(system, t.layer.CRS, sampler.crs.Horizontal))
	}
	if err != nil {
		return Counts{}, err
	}
	host.AdviseCache(cacheBytes)
	if err := copyRows(ctx, t, sampler, products, out, m); err != nil {
		return Counts{}, err
	}
	if err := out.commit(sampler.counts.Points); err != nil {
		return Counts{}, err
	}
	sampler.Report(m)
	if sampler.counts.Points == 0 {
		job.Warn(m, "%s holds no points", t.name)
	}
	if t.remarks > 0 {
		job.Note(m, "%d comment lines of %s, which start with #, are left out", t.remarks, t.name)
	}
	if out.guard.guarded > 0 {
		job.Warn(m, "an apostrophe was put before the text in %d cells that a spreadsheet would run as a formula; --keep-formulas leaves it out", out.guard.guarded)
	}
	return sampler.counts, nil
}

// digits are enough to give back every stored value exactly.
func digits(t core.Type) int {
	if t.Size() == 8 {
		return -1
	}
	return 10
}

func (j Job) search(host Host, dem core.Info, m core.Monitor) (s search, err error) {
	system := crs.Describe(dem.CRS)
	if j.CRS != "" {
		system, err = parseCRS(host, j.CRS)
		if err != nil {
			return s, err
		}
	}
	s = search{geographic: system.Geographic, monitor: m}
	if j.Columns == "" {
		return s, nil
	}
	for name := range strings.SplitSeq(j.Columns, ",") {
		s.wanted = append(s.wanted, text.Tidy(name))
	}
	if len(s.wanted) > 2 || slices.Contains(s.wanted, "") || len(s.wanted) == 2 && s.wanted[0] == s.wanted[1] {
		return s, core.Errorf(core.CodeUsage, "--columns %q must be X,Y: two different names, or numbers counted from 1", j.Columns)
	}
	return s, nil
}

// pointsCRS returns WKT, or nothing if the points are in the raster's own coordinates.
func (j Job) pointsCRS(host Host, t *table, dem core.Info, m core.Monitor) (string, error) {
	own := crs.Describe(dem.CRS)
	switch {
	case j.CRS != "":
		return host.ParseCRS(j.CRS)
	case dem.CRS == "" && dem.GeoTransform == [6]float64{}:
		job.Warn(m, "%s is not georeferenced, so coordinates count its columns and rows", dem.Name)
	case dem.CRS == "" && t.layer.CRS != "":
		job.Warn(m, "%s has no CRS, and is taken to be in that of %s", dem.Name, t.name)
	case t.layer.CRS != "":
		return t.layer.CRS, nil
	case dem.CRS != "" && !own.Geographic && t.coordinates != nil && t.coordinates.degrees:
		job.Note(m, "longitude and latitude are taken as WGS 84; for another datum give --points-crs")
		return host.ParseCRS(wgs84)
	}
	return "", nil
}

func copyRows(ctx context.Context, t *table, sampler *Sampler, products []core.Product, out *destination, m core.Monitor) error {
	var rows []Row
	var x, y []float64
	values, added := make([][]float64, len(products)), make([]float64, len(products))
	for before, ended := 0.0, false; !ended; {
		clear(rows)
		rows, x, y = rows[:0], x[:0], y[:0]
		for bytes := 0; bytes < batchBytes; {
			row, err := t.next()
			ended = err == io.EOF
			if ended {
				break
			} else if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			rows, x, y, bytes = append(rows, row), append(x, row.X), append(y, row.Y), bytes+rowSize(row)+8*(len(products)+6)
			if t.vector != nil {
				bytes += featureBytes + rowSize(row)
			}
		}
		for k := range values {
			values[k] = slices.Grow(values[k][:0], len(rows))[:len(rows)]
		}
		after := min(t.done(), 1)
		if err := sampler.Sample(ctx, x, y, products, values, job.Part(m, before, after)); err != nil {
			return err
		}
		for i, row := range rows {
			for k := range added {
				added[k] = values[k][i] + 0 // which turns -0 into 0
			}
			if err := cmp.Or(ctx.Err(), out.failure(out.Write(row, added))); err != nil {
				return err
			}
			if t.vector != nil {
				t.vector.Release(row.Number)
			}
		}
		before = after
	}
	return ctx.Err()
}
