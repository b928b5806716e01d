package raster

import "github.com/demshep/demshep/core/internal/job"

// An ArraySource is a [Source] in memory. Any number of jobs may read it at once.
type ArraySource struct {
	info          Info
	values, voids []Array
}

// NewArraySource checks the arrays, and takes the type and whether there is a mask from them.
func NewArraySource(info Info, values, voids []Array) (*ArraySource, error) {
	if len(voids) != 0 && len(voids) != len(values) {
		return nil, job.Errorf(job.CodeUsage,
			"there are %d arrays of heights but %d masks; give one for each, or none", len(values), len(voids))
	}
	for i, a := range values {
		if !a.Type.known() || a.Type != values[0].Type || a.Data == nil || Rect(a.Window).Empty() {
			return nil, job.Errorf(job.CodeUsage,
				"the heights must be arrays of one known type, with at least one cell")
		}
		if len(voids) != 0 && (voids[i].Window != a.Window || voids[i].Type != Byte || voids[i].Data == nil) {
			return nil, job.Errorf(job.CodeUsage, "the mask must be an array of bytes with the shape of the heights")
		}
		info.Type = a.Type
	}
	info.Masked = len(voids) != 0
	if info.Name == "" {
		info.Name = "the array"
	}
	return &ArraySource{info: info, values: values, voids: voids}, nil
}

// Info implements [Source].
func (s *ArraySource) Info() Info { return s.info }

// Read implements [Source].
func (s *ArraySource) Read(dst Block) error { return gather(dst, s.values) }

// ReadMask implements [Source].
func (s *ArraySource) ReadMask(dst Block) error {
	err := gather(dst, s.voids)
	for i, void := range dst.Data {
		dst.Data[i] = 1 - min(void, 1)
	}
	return err
}

// gather fills a block from the pieces that overlap it, which must not overlap each other.
func gather(dst Block, pieces []Array) error {
	wanted := Rect(dst.Window)
	covered := 0
	for _, piece := range pieces {
		if shared := wanted.Intersect(Rect(piece.Window)); !shared.Empty() {
			Copy(Part(dst.Array(), shared), Part(piece, shared))
			covered += shared.Cells()
		}
	}
	if covered < wanted.Cells() {
		return job.Errorf(job.CodeUsage,
			"the arrays do not cover columns %d to %d of rows %d to %d; pass all that the plan needs",
			wanted.X, wanted.Right()-1, wanted.Y, wanted.Bottom()-1)
	}
	return nil
}
