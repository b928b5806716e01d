package mosaic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Mosaic is the inputs of a job: one file, or many.
type Mosaic struct {
	// Source is all of it. If there are several sheets, it only tells their extent, with the finest cell size.
	Source   raster.Source
	Files    []string
	Indexes  []string
	Messages job.Messages
	// Overviews are how many times coarser each level is that all inputs have.
	Overviews []float64

	host     raster.Host
	settings option.Settings
	single   *input.File
	sheets   []*sheet // from the bottom up
	pool     pool
	routes   routes
}

// Open reads the header of each input, and no cells.
func Open(host raster.Host, name string, o option.Settings) (_ *Mosaic, err error) {
	m := &Mosaic{host: host, settings: o, routes: routes{projector: host}}
	names, lists, err := expand(slices.Concat([]string{name}, o.MoreInputs), &m.Messages)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = m.Close() // the first error is the cause
		}
	}()
	m.Files = lists
	var tiles []*tile
	for i, name := range names {
		file, err := input.Open(host, name, o, &m.Messages)
		if err != nil {
			return nil, err
		}
		m.Files, m.Indexes = append(m.Files, file.Files()...), append(m.Indexes, file.Indexes()...)
		if i == 0 {
			for _, width := range file.Overviews() {
				m.Overviews = append(m.Overviews, float64(file.Info().Width)/float64(width))
			}
		}
		m.Overviews = m.Overviews[:min(len(m.Overviews), len(file.Overviews()))]
		if len(names) == 1 {
			m.Source, m.single = file, file
			return m, nil
		}
		t := &tile{info: file.Info()}
		if i > 0 && t.info.CRS == tiles[i-1].info.CRS {
			t.info.CRS = tiles[i-1].info.CRS // one copy of the text serves thousands
		}
		if i > 0 {
			t.info.Metadata = nil
		}
		if err := cmp.Or(file.Close(), checkAlike(t.info, tiles, o)); err != nil {
			return nil, err
		}
		tiles = append(tiles, t)
	}
	return m, m.arrange(tiles)
}

// checkAlike refuses a tile whose heights mean something else than the first's.
func checkAlike(info raster.Info, before []*tile, o option.Settings) error {
	if !raster.Georeferenced(info.Grid) || !raster.AffineOf(info.Grid).Usable() {
		return job.Errorf(job.CodeInput, "%s is not georeferenced, so it has no place among the other inputs; leave it out, or give it a geotransform", info.Name)
	}
	if len(before) == 0 {
		return nil
	}
	first := before[0].info
	if first.CRS == info.CRS && first.Unit == info.Unit {
		return nil
	}
	a, b := crs.Describe(first.CRS), crs.Describe(info.CRS)
	metres := func(c crs.CRS, unit string) float64 { return cmp.Or(crs.MetresIn(unit), c.HeightMetres("", 0)) }
	switch {
	case (first.CRS == "") != (info.CRS == ""):
		return job.Errorf(job.CodeInput, "only one of %s and %s has a CRS; if they share it, give it with --src-crs", first.Name, info.Name)
	case math.Abs(metres(a, first.Unit)/metres(b, info.Unit)-1) > 1e-4:
		return job.Errorf(job.CodeInput, "%s has heights in the unit %s and %s in %s, so they make no one surface; convert some of them first",
			first.Name, crs.UnitName(metres(a, first.Unit)), info.Name, crs.UnitName(metres(b, info.Unit)))
	case a.VerticalDatum != b.VerticalDatum || a.Ellipsoidal != b.Ellipsoidal:
		return job.Errorf(job.CodeInput, "%s has the vertical CRS %q and %s has %q, and demshep does not shift heights; shift some with gdalwarp, or if they agree give --src-crs",
			first.Name, cmp.Or(a.VerticalName, "none"), info.Name, cmp.Or(b.VerticalName, "none"))
	}
	return nil
}

// arrange puts each tile on the topmost sheet that has its lattice, unless it must cover a tile on a sheet above that.
func (m *Mosaic) arrange(tiles []*tile) error {
	first := tiles[0].info
	for _, t := range tiles {
		var err error
		t.bounds, err = m.routes.outline(t.info.CRS, first.CRS, raster.BoundsOf(t.info.Grid))
		if err != nil {
			return job.Errorf(job.CodeInput, "%s has no place in the CRS of %s (%v); check their CRSs", t.info.Name, first.Name, err)
		}
		var home *sheet
		for _, s := range slices.Backward(m.sheets) {
			if m.routes.same(s.info.CRS, t.info.CRS) && s.fits(t) {
				home = s
				break
			}
			if s.bounds.Overlaps(t.core()) && slices.ContainsFunc(s.tiles, func(other *tile) bool { return other.bounds.Overlaps(t.core()) }) {
				break
			}
		}
		if home == nil {
			home = &sheet{mosaic: m, info: t.info, bounds: raster.NoBounds}
			home.fits(t)
			m.sheets = append(m.sheets, home)
		}
		home.tiles, home.bounds = append(home.tiles, t), home.bounds.Union(t.bounds)
	}
	name := fmt.Sprintf("the mosaic of %s and %d more", first.Name, len(tiles)-1)
	for _, s := range m.sheets {
		s.finish(name)
	}
	m.Source = m.sheets[0]
	if len(m.sheets) > 1 {
		m.Source = m.outline()
	}
	return nil
}

// outline returns the grid over all sheets, in the CRS of the first.
func (m *Mosaic) outline() outline {
	info, whole, dx, dy := m.sheets[0].info, raster.NoBounds, math.Inf(1), math.Inf(1)
	for _, s := range m.sheets {
		across, down := raster.AffineOf(s.info.Grid).CellSize()
		if !m.routes.same(s.info.CRS, info.CRS) {
			t := s.tiles[0]
			across = math.Hypot(t.bounds.Width(), t.bounds.Height()) / math.Hypot(float64(t.info.Width), float64(t.info.Height))
			down = across
		}
		whole, dx, dy = whole.Union(s.bounds), min(dx, across), min(dy, down)
		info.Band = sharedBand(info.Band, s.info.Band)
	}
	info.Width, info.Height = max(1, int(whole.Width()/dx+0.5)), max(1, int(whole.Height()/dy+0.5))
	info.GeoTransform = raster.Affine{X: whole.West, XPerColumn: dx, Y: whole.North, YPerRow: -dy}.GeoTransform()
	return outline{info}
}

// An outline is a source without cells.
type outline struct{ info raster.Info }

func (o outline) Info() raster.Info               { return o.info }
func (o outline) ReadMask(dst raster.Block) error { return o.Read(dst) }

func (o outline) Read(raster.Block) error {
	return job.Errorf(job.CodeInput, "the tiles of %s lie on different grids, so it has no cells of its own; resample it first", o.info.Name)
}

// Projector returns the host that the inputs were opened through.
func (m *Mosaic) Projector() raster.Projector { return m.host }

// Close closes the files. No other call may be under way.
func (m *Mosaic) Close() error {
	m.routes.close()
	if m.single != nil {
		return m.single.Close()
	}
	m.pool.trim(0)
	return nil
}
