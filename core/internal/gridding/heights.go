package gridding

import (
	"context"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/pointfile"
)

// convertHeights refuses heights that would have to be converted.
func (s *Surface) convertHeights(_ context.Context, layers []pointfile.Layer, _ string) error {
	wanted := crs.Describe(s.system).Heights
	s.unit = layers[0].Unit
	for _, l := range layers {
		if !crs.Describe(l.CRS).Heights.Same(wanted) || l.Unit != s.unit {
			return job.Errorf(job.CodeInput, "%s has another vertical CRS or unit than the output; convert it first",
				l.Name)
		}
	}
	return nil
}
