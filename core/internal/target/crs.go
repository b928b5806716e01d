package target

import (
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// chooseSystem sets the output's CRS, and says whether coordinates and heights differ from the source's. Heights that
// are not converted keep the source's vertical CRS.
func (c *chooser) chooseSystem() error {
	source, o := c.source, c.settings
	if crs.ShiftsHeights(o.Operation) && o.ConvertHeights != option.Never {
		return job.Errorf(job.CodeUsage, "--operation has a step that changes heights, and it moves only positions; "+
			"leave that step out, and name both vertical CRSs, or a geoid's file by +geoidgrids")
	}
	flag, definition := "--dst-crs", o.DstCRS
	if o.Like != nil {
		flag, definition = "--like", o.Like.CRS
	}
	c.system = source.CRS
	switch {
	case definition == "" || definition == source.CRS:
		return nil
	case source.CRS == "" && o.Like != nil:
		c.system = crs.Describe(definition).Flat()
		return nil
	case source.CRS == "":
		return job.Errorf(job.CodeInput,
			"%s has no CRS, so it cannot be reprojected; give it with --src-crs, or leave out --dst-crs", source.Name)
	case c.projector == nil:
		return job.Errorf(job.CodeUsage, "%s asks for another CRS, which needs GDAL or a coordinate "+
			"transform; supply one, or stay in the source's CRS", flag)
	}
	own, err := c.projector.ParseCRS(source.CRS)
	if err != nil {
		return job.Errorf(job.CodeInput,
			"the CRS of %s cannot be read (%v); give it anew with --src-crs", source.Name, err)
	}
	wanted, err := datum.Parse(c.projector, definition, own)
	if err != nil {
		return job.Errorf(job.CodeUsage,
			"%s %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830", flag, definition, err)
	}
	c.Heights, err = datum.Wanted(source, wanted, o)
	if err != nil {
		return err
	}

	from := crs.Describe(own)
	to := crs.Describe(wanted)
	same, err := c.projector.SameCRS(from.Flat(), to.Flat())
	c.Reprojected = !same
	// As in gdalwarp, -novshift gives the old numbers the new name.
	renamed := o.ConvertHeights == option.Never && o.Like == nil && to.Heights.Stated()
	switch {
	case c.Heights != nil || renamed:
		c.system = wanted
	case same && (from.Heights.Stated() || o.Like != nil):
		c.system = source.CRS
	case from.Heights.WKT != "":
		c.system = crs.Compound(to, from)
	case o.Like != nil && !(to.Heights.Ellipsoidal && to.Heights.Same(from.Heights)):
		c.system = to.Flat() // Another raster's vertical CRS says nothing of these heights.
	default:
		c.system = wanted
	}
	return err
}

// TellOfHeights says what becomes of the heights' vertical CRS, wherever a user might expect something else.
func (c Choice) TellOfHeights(source raster.Info, o option.Settings, messages *job.Messages) {
	if o.Product() != option.Height {
		return
	}
	own := crs.Describe(source.CRS).Heights
	written := crs.Describe(c.Grid.CRS).Heights
	var like crs.Heights
	if o.Like != nil {
		like = crs.Describe(o.Like.CRS).Heights
	}
	switch {
	case c.Heights != nil && !written.Stated():
		messages.Note("the output has %s, though its CRS has no vertical part to say so", c.Heights.Heights.Name)
	case c.Heights != nil:
		// The conversion tells of itself.
	case own.Stated() && like.Stated() && !own.Same(like):
		messages.Warn("the raster of --like has the vertical CRS %q, but the heights are not shifted and stay in %q",
			like.Name, own.Name)
	case !own.Stated() && written.Stated():
		messages.Warn("%s states no vertical CRS, so its heights are called %q without being shifted; if they are "+
			"not that, name theirs, as in --src-crs EPSG:5773", source.Name, written.Name)
	case own.Stated() && !written.Stated():
		messages.Warn("%s has %s, which are not shifted, but the output's CRS has no vertical part to say so",
			source.Name, own.Name)
	case !own.Same(written):
		messages.Warn("the heights of %s are in %q, and are called %q without being shifted",
			source.Name, own.Name, written.Name)
	case own.Stated() && o.DstCRS != "":
		messages.Note("the heights are not shifted, and keep the vertical CRS %q", own.Name)
	}
}
