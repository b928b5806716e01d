package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/demshep/demshep/core/assess/internal/measure"
)

// pathUnit is the length of a cell in SVG paths, whose coordinates are whole.
const pathUnit = 20

// Contours draws, as SVG paths, the very pieces that the horizontal measure
// sums: both sets of contours, and the area between them at each level.
func Contours(levels measure.Levels, reference, other []float64, width int) (referenceLines, otherLines string, between []string) {
	var lines [2]strings.Builder
	areas := make([]strings.Builder, levels.Count)
	for y := range len(reference)/width - 1 {
		measure.Squares(levels, reference[y*width:][:2*width], other[y*width:][:2*width], func(x, level int, a, b *measure.Cut) {
			trace := func(path *strings.Builder, points ...measure.Point) {
				var lastX, lastY int
				for i, p := range points {
					px, py := int(math.Round((float64(x)+p.X)*pathUnit)), int(math.Round((float64(y)+p.Y)*pathUnit))
					fmt.Fprintf(path, "%c%d %d", "Ml "[min(i, 2)], px-lastX, py-lastY)
					lastX, lastY = px, py
				}
			}
			// Filled by the even-odd rule, outlines cancel where both DEMs are above the level.
			for i, cut := range []*measure.Cut{a, b} {
				for _, piece := range cut.Caps() {
					from, to := piece.Contour()
					trace(&lines[i], from, to)
					trace(&areas[level], piece.Vertices()...)
				}
			}
			if a.Inverted != b.Inverted {
				trace(&areas[level], measure.Corners[:]...)
			}
		})
	}
	for i := range areas {
		between = append(between, areas[i].String())
	}
	return lines[0].String(), lines[1].String(), between
}
