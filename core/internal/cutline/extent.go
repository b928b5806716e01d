package cutline

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// Meets tells whether the polygons' bounds overlap a grid. See [Polygons.On] for toSource.
func (p *Polygons) Meets(grid raster.Grid, toSource raster.Route) (bool, error) {
	toPolygons, err := p.pathFrom(grid.CRS, toSource)
	if err != nil {
		return false, err
	}
	frame := raster.BoundsOf(grid)
	turn := crs.Describe(p.crs).Turn()
	if len(toPolygons.legs) == 0 {
		return p.bounds.Meets(frame, turn), nil
	}
	if image, err := raster.Outline(toPolygons, frame, turn); err == nil && p.bounds.Meets(image, turn) {
		return true, nil
	}
	// The outline of a grid that is much larger than the polygons can miss them. Theirs then shows it.
	toGrid, err := p.pathAlong(raster.Route{From: p.crs, To: grid.CRS})
	if err != nil {
		return false, err
	}
	turn = crs.Describe(grid.CRS).Turn()
	image, err := raster.Outline(toGrid, p.bounds, turn)
	return err == nil && image.Meets(frame, turn) && p.comesBack(toGrid, toPolygons), nil
}

// comesBack tells whether the middle of the polygons has a true image, and not one that a projection folded there.
func (p *Polygons) comesBack(toGrid, toPolygons path) bool {
	middle := []point{{x: (p.bounds.West + p.bounds.East) / 2, y: (p.bounds.South + p.bounds.North) / 2}}
	images := slices.Clone(middle)
	return toGrid.apply(images) == nil && p.faithful(middle, images, toPolygons)
}

// BoundsIn returns the bounds of the polygons in a target CRS. See [Polygons.On] for toSource.
// The polygons are first clipped to the source if some of them have no place in that CRS, as those that span the
// globe have none in a UTM zone, or if they are so vast that no raster of their extent can be meant.
func (p *Polygons) BoundsIn(system string, source raster.Grid, toSource raster.Route) (
	bounds raster.Bounds, clipped bool, err error,
) {
	fromSource, err := p.pathAlong(raster.Route{From: source.CRS, To: p.crs})
	if err != nil {
		return bounds, false, err
	}
	turn := crs.Describe(p.crs).Turn()
	near := raster.BoundsOf(source)
	if len(fromSource.legs) > 0 {
		near, err = raster.Outline(fromSource, near, turn)
	}
	if err != nil {
		near = p.bounds
	}
	if !p.dwarfs(source, near) {
		bounds, whole, err := p.projectedBounds(p.bounds, system, toSource)
		if err != nil || whole {
			return bounds, false, err
		}
	}
	shift, _ := turn.Onto(near.West, near.East, p.bounds.West, p.bounds.East)
	near.West += shift
	near.East += shift
	bounds, _, err = p.projectedBounds(near, system, toSource)
	if err == nil && !(bounds.Width() > 0 && bounds.Height() > 0) {
		err = job.Errorf(job.CodeInput, "%v has no part over the input that the target's CRS can show; "+
			"check its CRS, or give --cutline-crs", p)
	}
	return bounds, true, err
}

// dwarfs tells whether a raster over the polygons would be huge and nearly all void. near is the source's bounds.
func (p *Polygons) dwarfs(source raster.Grid, near raster.Bounds) bool {
	const (
		timesTheSource = 100
		hugeCells      = 1e9
	)
	ratio := p.bounds.Width() * p.bounds.Height() / (near.Width() * near.Height())
	return ratio > timesTheSource && ratio*float64(source.Width)*float64(source.Height) > hugeCells
}

// projectedBounds returns the bounds in a target CRS of what lies within a box of the polygons' CRS.
// whole tells that all of that has a true image there.
func (p *Polygons) projectedBounds(
	box raster.Bounds, system string, toSource raster.Route,
) (bounds raster.Bounds, whole bool, err error) {
	toPolygons, err := p.pathFrom(system, toSource)
	if err != nil {
		return bounds, false, err
	}
	if len(toPolygons.legs) == 0 && box == p.bounds {
		return p.ownBounds(), true, nil
	}
	toTarget, err := p.pathAlong(raster.Route{From: p.crs, To: system})
	if err != nil {
		return bounds, false, err
	}
	points, ends := p.traced(box)
	images := slices.Clone(points)
	if err := toTarget.apply(images); err != nil {
		return bounds, false, err
	}
	if toSource.Back != "" {
		if err := p.invert(toPolygons, points, images); err != nil {
			return bounds, false, err
		}
	}
	bounds = outlinesBounds(images, ends, crs.Describe(system).Turn())
	return bounds, p.faithful(points, images, toPolygons), nil
}

// ownBounds returns the bounds in the polygons' own CRS. An area that has been cut in two at 180°, as GeoJSON asks,
// is put together again, so that its bounds do not go round the globe.
func (p *Polygons) ownBounds() raster.Bounds {
	const nearlyAll = 0.999 // of a turn, since the cut often stops at 179.999°
	turn := crs.Describe(p.crs).Turn()
	if turn == 0 || p.bounds.Width() < nearlyAll*float64(turn) {
		return p.bounds
	}
	joined := raster.NoBounds
	for _, r := range p.rings {
		part := r.bounds
		shift := turn.Near(part.West, p.bounds.East) - part.West
		part.West += shift
		part.East += shift
		joined = joined.Union(part)
	}
	if joined.Width() > float64(turn)/2 {
		return p.bounds
	}
	return joined
}

// outlinesBounds returns the bounds of the outlines that [Polygons.traced] lists, with their longitudes together.
func outlinesBounds(points []point, ends []int, turn crs.Turn) raster.Bounds {
	bounds := raster.NoBounds
	start := 0
	for _, end := range ends {
		ring := ringBounds(points[start:end], turn)
		start = end
		if ring == raster.NoBounds {
			continue
		}
		if bounds != raster.NoBounds {
			shift := turn.Near(ring.West, (bounds.West+bounds.East)/2) - ring.West
			ring.West += shift
			ring.East += shift
		}
		bounds = bounds.Union(ring)
	}
	if turn > 0 && bounds.Width() >= float64(turn) {
		bounds.West = -float64(turn) / 2
		bounds.East = float64(turn) / 2
	}
	return bounds
}

// traced returns points along the outlines that meet a box, and where each outline ends in that list.
// Points beyond the box are moved onto its border.
func (p *Polygons) traced(box raster.Bounds) (points []point, ends []int) {
	// An edge is straight in its own CRS, and so a curve in another. This many steps follow it closely enough.
	const stepsOnDiagonal = 1000
	longest := math.Hypot(p.bounds.Width(), p.bounds.Height()) / stepsOnDiagonal
	for _, r := range p.rings {
		if r.hole || box != p.bounds && !r.bounds.Overlaps(box) {
			continue
		}
		for i, from := range r.vertices {
			to := r.vertices[(i+1)%len(r.vertices)]
			dx, dy := to.X-from.X, to.Y-from.Y
			steps := math.Ceil(math.Hypot(dx, dy) / longest)
			for k := 0.0; k < steps; k++ {
				points = append(points, point{
					x: min(max(from.X+dx*k/steps, box.West), box.East),
					y: min(max(from.Y+dy*k/steps, box.South), box.North),
				})
			}
		}
		ends = append(ends, len(points))
	}
	return points, ends
}

// ringBounds keeps a ring's longitudes together across 180°. A ring that goes all the way round encloses a pole.
func ringBounds(ring []point, turn crs.Turn) raster.Bounds {
	ring = slices.DeleteFunc(slices.Clone(ring), func(p point) bool { return !p.finite() })
	if turn == 0 || len(ring) == 0 {
		return boundsOf(ring...)
	}
	for i := 1; i < len(ring); i++ {
		ring[i].x = turn.Near(ring[i].x, ring[i-1].x)
	}
	bounds := boundsOf(ring...)
	half := float64(turn) / 2
	if math.Abs(ring[len(ring)-1].x-ring[0].x) > half {
		pole := math.Copysign(half/2, bounds.South+bounds.North)
		bounds = bounds.With(-half, pole).With(half, pole)
	}
	return bounds
}

// faithful tells whether all images lead back to their points. Far from its zone, a projection may give one that
// does not.
func (p *Polygons) faithful(points, images []point, toPolygons path) bool {
	const shareOfSize = 0.01 // which leaves room for the ways there and back to shift the datum differently
	tolerance := shareOfSize * math.Hypot(p.bounds.Width(), p.bounds.Height())
	back := slices.Clone(images)
	if !allFinite(images) || toPolygons.apply(back) != nil {
		return false
	}
	turn := crs.Describe(p.crs).Turn()
	for i, original := range points {
		dx := turn.Near(back[i].x-original.x, 0)
		if turn > 0 { // a degree of longitude shrinks to nothing at a pole
			dx *= math.Cos(2 * math.Pi * original.y / float64(turn))
		}
		if !(math.Hypot(dx, back[i].y-original.y) <= tolerance) {
			return false
		}
	}
	return true
}

// invert moves guesses to the points that a path takes to the goals, by Newton's method.
// Hosts offer a user's operation only in the direction from the target to the source.
func (p *Polygons) invert(way path, goals, guesses []point) error {
	const (
		rounds     = 4    // an operation is nearly linear, so each round doubles the digits
		nudgeShare = 1e-7 // of the coordinates' size: about a metre
	)
	turn := crs.Describe(p.crs).Turn()
	nudgeAt := func(guess point) float64 { return nudgeShare * (1 + math.Abs(guess.x) + math.Abs(guess.y)) }
	for range rounds {
		var probes []point // each guess, and a neighbour along x and one along y
		for _, g := range guesses {
			probes = append(probes, g, point{x: g.x + nudgeAt(g), y: g.y}, point{x: g.x, y: g.y + nudgeAt(g)})
		}
		if err := way.apply(probes); err != nil {
			return err
		}
		for i, guess := range guesses {
			at, alongX, alongY := probes[3*i], probes[3*i+1], probes[3*i+2]
			local := raster.Affine{
				XPerColumn: turn.Near(alongX.x-at.x, 0),
				XPerRow:    turn.Near(alongY.x-at.x, 0),
				YPerColumn: alongX.y - at.y,
				YPerRow:    alongY.y - at.y,
			}
			nudgesX, nudgesY := local.Crossed(turn.Near(goals[i].x-at.x, 0), goals[i].y-at.y)
			guesses[i] = point{x: guess.x + nudgesX*nudgeAt(guess), y: guess.y + nudgesY*nudgeAt(guess)}
		}
	}
	return nil
}
