package datum

import (
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/raster"
)

// Over returns the converted heights of a stage that lies on the field's grid. They need no halo.
func (f *Field) Over(below heights.Stage) heights.Stage { return stage{Stage: below, field: f} }

type stage struct {
	heights.Stage
	field *Field
}

func (s stage) NewReader() heights.Reader { return reader{below: s.Stage.NewReader(), field: s.field} }

type reader struct {
	below heights.Reader
	field *Field
}

func (r reader) Read(dst raster.Block) (voids bool, err error) {
	voids, err = r.below.Read(dst)
	if err != nil {
		return false, err
	}
	lost, err := r.field.Convert(dst.Array())
	return voids || lost, err
}
