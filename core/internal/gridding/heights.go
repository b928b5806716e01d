package gridding

import (
	"context"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/pointfile"
	"github.com/demshep/demshep/core/internal/raster"
)

// convertHeights brings the heights of all layers to those of the lead, or to those that are wanted if that is not nil.
func (s *Surface) convertHeights(
	ctx context.Context, layers []pointfile.Layer, lead raster.Info, wanted *datum.Reference,
) error {
	common := datum.Of(lead)
	if wanted != nil {
		common = *wanted
	}
	conversions := datum.NewSet(s.projector(), s.messages)
	defer conversions.Close()
	for i := range layers {
		l := &layers[i]
		to, converts := s.goalOf(l, common, lead.Name, wanted != nil)
		if !converts {
			continue
		}
		ground := describe(*l)
		conversion, err := conversions.Open(ground, to, datum.PlacesIn(raster.BoundsOf(ground.Grid)))
		if err == nil && conversion != nil {
			err = s.change(ctx, l, conversion.AtPoints, "heights that PROJ's operation does not cover")
		}
		if err != nil {
			return err
		}
	}
	if operations := conversions.Operations(); operations != "" {
		s.described.Metadata[datum.OperationKey] = operations
	}
	return nil
}

// goalOf returns what a layer's heights are to be converted to. It warns where they join the others on trust.
func (s *Surface) goalOf(l *pointfile.Layer, common datum.Reference, leadName string, asked bool,
) (to datum.Reference, converts bool) {
	own := datum.Of(raster.Info{Grid: raster.Grid{CRS: l.CRS}, Band: raster.Band{Unit: l.Unit}})
	when := s.settings.Shared().ConvertHeights
	switch {
	case own.Same(common):
		return common, false
	case when == option.Never:
		s.messages.WarnOnce("heights of "+l.Name, "the heights of %s differ from those of %s in their datum or unit, "+
			"and are not converted", l.Name, leadName)
		return common, false
	case own.Heights.Stated() || asked && (when == option.Always || l.Name == leadName):
		return common, true
	case common.Heights.Stated():
		s.messages.WarnOnce("heights of "+l.Name, "%s states no vertical CRS, so its heights are taken to be in %q; "+
			"if they are not, name theirs with --src-crs", l.Name, common.Heights.Name)
	case l.Unit == "":
		s.messages.WarnOnce("heights of "+l.Name, "%s states no unit of height, so it is taken to have that of %s, %s",
			l.Name, leadName, crs.UnitName(common.Unit))
	}
	// A unit that the layer's field states is converted all the same.
	return datum.Reference{CRS: l.CRS, Unit: common.Unit}, l.Unit != ""
}
