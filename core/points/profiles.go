package points

import (
	"context"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/profile"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/table"
)

// mostStations is the limit on the points of all profiles together, and on the vertices of their lines. That many
// make about a gigabyte of CSV, and more are likelier a slip of units than a wish.
const mostStations = 20_000_000

// A profile's numbers are rounded to these significant digits, beyond which they hold only the noise of arithmetic.
const (
	coordinateDigits = 15
	distanceDigits   = 12
)

// checkProfile refuses options of profiles that contradict each other, whatever the data.
func (j Job) checkProfile(products []core.Product, format output.VectorFormat) error {
	switch {
	case j.Step < 0 || !raster.Finite(j.Step):
		return core.Errorf(core.CodeUsage, "--step takes a number of metres above 0, not %g", j.Step)
	case !j.Drape:
		return nil
	case j.Step == 0:
		return core.Errorf(core.CodeUsage, "--drape needs --step, the metres between the points of a draped line")
	case len(products) > 1:
		return core.Errorf(core.CodeUsage, "a draped line holds only heights; leave out --product or --drape")
	case format.IsSheet():
		return core.Errorf(core.CodeUsage, "a spreadsheet cannot hold draped lines; write .gpkg, or leave out --drape")
	}
	return nil
}

// writeProfiles samples along the lines of a table.
func writeProfiles(ctx context.Context, t *table.Table, sampler *Sampler, to *destination, projector core.Projector,
	m core.Monitor,
) error {
	set, err := readTracks(ctx, t, m)
	if err != nil {
		return err
	}
	system := crs.Describe(to.crs)
	if err := checkLatitudes(t.Name, system, set.bounds); err != nil {
		return err
	}
	to.crs = system.Horizontal // any heights that the lines had are dropped
	var messages job.Messages
	p := &profiles{
		trackSet: set,
		ruler:    profile.NewRuler(to.crs, set.bounds, projector, &messages),
		walk:     profile.Walk{Step: to.job.Step, Vertices: to.job.Drape},
		style:    t.Style,
		numbered: set.hasMultiLines(),
	}
	messages.Deliver(m)
	if to.format != output.CSV {
		p.style.Decimal = '.'
	}
	if err := p.count(ctx, t.Name); err != nil {
		return err
	}
	var writer Writer
	if to.job.Drape {
		writer, err = startDraping(to, p.schema(t.IsLayer))
	} else {
		writer, err = to.start(p.schema(t.IsLayer))
	}
	if err != nil {
		return err
	}
	var stop func()
	p.pull, stop = iter.Pull(p.rows)
	defer stop()
	return newBatch(sampler, to.products).copyAll(ctx, p, sampler, writer, m)
}

// checkLatitudes refuses metres that are labelled as degrees, as those in a GeoJSON file without a CRS are.
func checkLatitudes(name string, system crs.CRS, bounds raster.Bounds) error {
	const rounding = 1e-9
	farthest := max(math.Abs(bounds.South), math.Abs(bounds.North))
	if system.Geographic && farthest*system.Unit > math.Pi/2+rounding {
		return core.Errorf(core.CodeInput, "%s is taken to be in %s, but reaches y = %.10g, which is no latitude; "+
			"give its CRS with --points-crs", name, system.Name, farthest)
	}
	return nil
}

// profiles is the [feed] of the stations along a set of lines. The cells of a row are the line's number, the part's
// number if any line has several, the line's own cells, the distance, x and y.
// Row.Number counts the parts of all lines.
type profiles struct {
	*trackSet
	ruler    profile.Ruler
	walk     profile.Walk
	style    table.Style
	numbered bool // the rows have a column for the part

	pull     func() (Row, bool)
	expected float64 // about how many stations there are
	given    int
}

// count refuses a step that would give too many stations, before any is made.
func (p *profiles) count(ctx context.Context, name string) error {
	metres, parts := 0.0, 0
	for _, t := range p.tracks {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, part := range t.parts {
			metres += p.ruler.Length(part)
			parts++
		}
	}
	p.expected = metres/p.walk.Step + float64(parts)
	if p.walk.Vertices {
		p.expected += float64(p.vertices - parts)
	}
	if !(p.expected <= mostStations) {
		return core.Errorf(core.CodeLimit, "the lines of %s are %.6g m long, so a --step of %g m gives %.3g points, "+
			"and the limit is %d; choose a longer step, or fewer lines", name, metres, p.walk.Step, p.expected,
			mostStations)
	}
	return nil
}

// schema describes the rows. typed tells that the lines' own cells came from fields, and so may be numbers.
func (p *profiles) schema(typed bool) schema {
	s := schema{style: p.style}
	// add puts a new column at the end, and returns its index.
	add := func(name string) int {
		s.columns = append(s.columns, freeName(name, p.columns, 0))
		return len(s.columns) - 1
	}
	s.integer = append(s.integer, add("line"))
	if p.numbered {
		s.integer = append(s.integer, add("part"))
	}
	for i, name := range p.columns {
		if typed && p.allCells(i, isInteger) {
			s.integer = append(s.integer, len(s.columns))
		} else if typed && p.allCells(i, isReal) {
			s.numeric = append(s.numeric, len(s.columns))
		}
		s.columns = append(s.columns, name)
	}
	distance := add("distance")
	x := add("x")
	y := add("y")
	s.numeric = append(s.numeric, distance, x, y)
	s.coordinates = &table.Pair{X: x, Y: y}
	return s
}

func (p *profiles) rows(yield func(Row) bool) {
	serial := 0
	for _, t := range p.tracks {
		walk := p.walk
		for i, part := range t.parts {
			serial++
			leading := []string{strconv.Itoa(t.number)}
			if p.numbered {
				leading = append(leading, strconv.Itoa(i+1))
			}
			leading = append(leading, t.cells...)
			for station := range p.ruler.Stations(part, walk) {
				if !yield(p.row(serial, leading, station)) {
					return
				}
				walk.Start = station.Distance // the next part goes on from here, and the gap does not count
			}
		}
	}
}

func (p *profiles) row(serial int, leading []string, station profile.Station) Row {
	x := rounded(station.X, coordinateDigits)
	y := rounded(station.Y, coordinateDigits)
	distance := rounded(station.Distance, distanceDigits)
	cells := slices.Grow(slices.Clone(leading), 3)
	for _, value := range []float64{distance, x, y} {
		cells = append(cells, spell(value, 'f', allDigits, p.style.Decimal))
	}
	return Row{Number: serial, Cells: cells, Shape: Point, X: x, Y: y}
}

// rounded returns the nearest number of so many significant decimal digits.
func rounded(value float64, digits int) float64 {
	nearest, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64) // it is a number's own text
	return nearest
}

func (p *profiles) Next() (Row, error) {
	row, more := p.pull()
	if !more {
		p.expected = float64(p.given)
		return Row{}, io.EOF
	}
	p.given++
	return row, nil
}

func (p *profiles) Release(Row) {}

func (p *profiles) Done() float64 { return min(float64(p.given)/p.expected, 1) }
