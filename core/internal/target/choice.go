package target

import (
	"cmp"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Choice is the output's grid, and what follows from it.
type Choice struct {
	Grid raster.Grid
	// Reprojected tells that the grid's coordinates are not the source's. ToSource then leads from them to those.
	Reprojected bool
	ToSource    raster.Route
	// Heights is what the source's heights are converted to, or nil if they stay as they are.
	Heights *datum.Reference
	// Cutline is nil if none was given. Whoever keeps the choice must close it.
	Cutline *cutline.Polygons
	// Mask is the cutline on the grid, or nil.
	Mask *cutline.Mask
}

// A chooser holds what all steps of a choice need.
type chooser struct {
	Choice
	source    raster.Info
	settings  option.Settings
	projector raster.Projector // may be nil
	messages  *job.Messages
	system    string // the target's CRS
}

// Choose works out the output's grid, and puts any cutline on it. The projector may be nil.
func Choose(source raster.Info, o option.Settings, projector raster.Projector, messages *job.Messages) (Choice, error) {
	c := chooser{source: source, settings: o, projector: projector, messages: messages}
	for _, step := range []func() error{c.readCutline, c.chooseCRS, c.chooseExtent, c.chooseGrid, c.placeCutline} {
		if err := step(); err != nil {
			c.Cutline.Close()
			return Choice{}, err
		}
	}
	return c.Choice, nil
}

// CutlineOn puts the cutline, which must be there, on the grid of the source or of one of its sheets.
func (c Choice) CutlineOn(source raster.Grid) (*cutline.Mask, error) {
	return c.Cutline.On(source, raster.Route{})
}

func (c *chooser) readCutline() (err error) {
	if c.settings.Cutline.Name != "" {
		c.Cutline, err = cutline.Read(c.settings.Cutline, c.source.CRS, c.projector)
	}
	return err
}

func (c *chooser) chooseCRS() (err error) {
	o := &c.settings
	if asksForZone(o.DstCRS) {
		o.DstCRS, err = c.zone()
		if err != nil {
			return err
		}
	}
	if err := c.chooseSystem(); err != nil {
		return err
	}
	if o.Operation != "" && (c.projector == nil || c.source.CRS == "") {
		return job.Errorf(job.CodeUsage, "--operation needs GDAL, and a CRS for %s; give --src-crs and --dst-crs",
			c.source.Name)
	}
	otherEpoch := c.source.Epoch != 0 && o.LikeEpoch != 0 && c.source.Epoch != o.LikeEpoch
	c.Reprojected = c.Reprojected || o.Operation != "" || otherEpoch
	if o.Settled != nil {
		c.system = cmp.Or(o.Settled.CRS, c.system)
	}
	c.ToSource = raster.Route{
		From:      c.system,
		To:        c.source.CRS,
		FromEpoch: epochIn(c.system, c.source, *o),
		ToEpoch:   c.source.Epoch,
		Back:      o.Operation,
	}
	if c.Heights != nil {
		c.Heights.Epoch = c.ToSource.FromEpoch
	}
	return nil
}

func (c *chooser) chooseGrid() (err error) {
	o := c.settings
	whole := cmp.Or(o.Settled, o.Like)
	switch {
	case whole != nil:
		c.Grid = *whole
		err = checkLike(*whole)
	case o.Window != (option.Window{}):
		c.Grid, err = c.windowGrid()
	case c.Reprojected || o.NorthUp && c.projector != nil && gdalwarpReshapes(raster.AffineOf(c.source.Grid), o):
		c.Grid, err = c.warpedGrid()
	default:
		c.Grid, err = c.scaledGrid(c.source.Grid)
	}
	c.Grid.CRS = c.system
	c.Grid = raster.Placed(c.Grid)
	return err
}

func checkLike(like raster.Grid) error {
	if like.Width < 1 || like.Height < 1 || !raster.AffineOf(like).Usable() {
		return job.Errorf(job.CodeInput, "the grid given by --like has no area; "+
			"it needs at least one cell, and a geotransform with a cell size")
	}
	return checkSize(float64(like.Width), float64(like.Height), "the grid of --like")
}

func (c *chooser) placeCutline() (err error) {
	if c.Cutline == nil {
		return nil
	}
	if err := c.checkCutlineMeets("the target", c.Grid, c.ToSource); err != nil {
		return err
	}
	c.Mask, err = c.Cutline.On(c.Grid, c.ToSource)
	return err
}

func (c *chooser) checkCutlineMeets(name string, grid raster.Grid, toSource raster.Route) error {
	meets, err := c.Cutline.Meets(grid, toSource)
	if err != nil || meets {
		return err
	}
	return job.Errorf(job.CodeInput, "%v lies outside %s (%v); check its CRS, or give --cutline-crs",
		c.Cutline, name, raster.BoundsOf(grid))
}
