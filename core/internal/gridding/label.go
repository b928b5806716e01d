package gridding

import (
	"errors"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/pointfile"
)

// label gives the layers that have no CRS the one of --src-crs, of their columns' names, or of another layer.
// Afterwards either all have one, or none.
func (s *Surface) label(layers []pointfile.Layer) error {
	given, err := s.givenCRS("")
	if err != nil {
		return err
	}
	onlyVertical := crs.IsVertical(given)
	if given != "" && !onlyVertical {
		if err := s.relabel(layers, func(l pointfile.Layer) bool { return l.CRS == "" }); err != nil {
			return err
		}
	}
	for i, l := range layers {
		if l.CRS == "" && l.Degrees {
			s.messages.Note("longitude and latitude are taken as WGS 84; for another datum give --src-crs")
			layers[i].CRS = crs.Degrees
		}
	}
	labelled := slices.IndexFunc(layers, func(l pointfile.Layer) bool { return l.CRS != "" })
	for i := range layers {
		l := &layers[i]
		if l.CRS == "" && labelled >= 0 {
			l.CRS = crs.Describe(layers[labelled].CRS).Flat()
			s.messages.WarnOnce(l.Name, "%s has no CRS, and is taken to be in that of %s; if it is not, give --src-crs",
				l.Name, layers[labelled].Name)
		}
		if err := checkDegrees(l); err != nil {
			return err
		}
	}
	switch {
	case !onlyVertical:
		return nil
	case labelled < 0:
		return job.Errorf(job.CodeUsage, "--src-crs names only a vertical CRS, and %s has no horizontal one; "+
			"give both, as in EPSG:25830+5782", layers[0].Name)
	}
	return s.relabel(layers, func(l pointfile.Layer) bool { return !statesHeights(l) })
}

func statesHeights(l pointfile.Layer) bool { return crs.Describe(l.CRS).Heights.Stated() }

// relabel applies --src-crs to the layers that lack what it says, or if none does, to all.
func (s *Surface) relabel(layers []pointfile.Layer, lacks func(pointfile.Layer) bool) error {
	someLack := slices.ContainsFunc(layers, lacks)
	for i, l := range layers {
		if someLack && !lacks(l) {
			s.messages.Note("--src-crs is taken for the inputs that lack it, and the others keep their own")
			continue
		}
		given, err := s.givenCRS(l.CRS)
		if err != nil {
			return err
		}
		if own := crs.Describe(l.CRS).Heights; own.Stated() && !own.Same(crs.Describe(given).Heights) {
			s.messages.Warn("%s has the vertical CRS %q, which --src-crs replaces without converting the heights; "+
				"leave that out if the file is right", l.Name, own.Name)
		}
		layers[i].CRS = given
	}
	return nil
}

// givenCRS returns the WKT of --src-crs, or nothing. A vertical CRS alone is joined to own.
func (s *Surface) givenCRS(own string) (system string, err error) {
	definition := s.settings.Shared().SrcCRS
	switch {
	case definition == "":
	case s.host != nil:
		system, err = datum.Parse(s.host, definition, own)
	case crs.Describe(definition).Name != "":
		system = definition
	default:
		err = errors.New("without GDAL it must be WKT")
	}
	if err != nil {
		return "", job.Errorf(job.CodeUsage, "--src-crs %q is not a CRS that GDAL knows (%v); give one such as "+
			"EPSG:25830", definition, err)
	}
	return system, nil
}

// checkDegrees refuses coordinates that cannot be the angles that their CRS says they are.
func checkDegrees(l *pointfile.Layer) error {
	system := crs.Describe(l.CRS)
	turn := float64(system.Turn())
	if turn == 0 {
		return nil
	}
	for p := range l.Vertices() {
		if math.Abs(p.X) > turn || math.Abs(p.Y) > turn/4 {
			return job.Errorf(job.CodeInput, "%s is taken to be in %s, but x = %.10g, y = %.10g is no longitude and "+
				"latitude; give its CRS with --src-crs, or the order of its columns with --columns",
				l.Name, system.Name, p.X, p.Y)
		}
	}
	return nil
}
