package core

// Needs returns the windows of the source that computing a window of the target
// may read, halo included. They do not overlap. There are none if the window is
// off the source, and two if it crosses the seam of a global grid.
func (p *Plan) Needs(w Window) (needed []Window, err error) {
	defer Recover(&err)
	if err := p.checkWindow(w); err != nil {
		return nil, err
	}
	var span Window
	l := p.model.limits
	if separable, ok := p.mapping.(separableMapping); ok {
		_, span = l.covered(w, separable.x, separable.y)
		if p.averaging && !span.empty() {
			span = span.grow(int(p.stepX/2)+1, int(p.stepY/2)+1)
		}
	} else {
		averager := averager[float32]{model: p.model, mapping: p.mapping}
		for tile := range tiles(w, 256, 256) {
			if err := averager.placeFootprints(tile); err != nil {
				return nil, err
			}
			for k := range averager.sums {
				if s := &averager.sums[k]; l.hold(s.x, s.y) {
					span = span.union(averager.cellsOf(s))
				}
			}
		}
	}
	if span.empty() {
		return nil, nil
	}
	if span = p.model.reads(span); p.model.period > 0 && span.Width >= p.model.period {
		span.X, span.Width = 0, p.model.period
	}
	err = p.model.pieces(span, func(stored Window, _ int) error {
		needed = append(needed, stored)
		return nil
	})
	return needed, err
}
