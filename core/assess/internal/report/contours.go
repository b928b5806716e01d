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
func Contours(
	levels measure.Levels, reference, other []float64, width int,
) (referenceLines, otherLines string, between []string) {
	var lines [2]strings.Builder
	areas := make([]strings.Builder, levels.Count)
	for y := range len(reference)/width - 1 {
		drawSquare := func(x, level int, a, b *measure.Cut) {
			// Filled by the even-odd rule, outlines cancel where both DEMs are above the level.
			for i, cut := range []*measure.Cut{a, b} {
				for _, piece := range cut.Caps() {
					from, to := piece.Contour()
					trace(&lines[i], x, y, from, to)
					trace(&areas[level], x, y, piece.Vertices()...)
				}
			}
			if a.Inverted != b.Inverted {
				trace(&areas[level], x, y, measure.Corners[:]...)
			}
		}
		measure.Squares(levels, reference[y*width:][:2*width], other[y*width:][:2*width], drawSquare)
	}
	for i := range areas {
		between = append(between, areas[i].String())
	}
	return lines[0].String(), lines[1].String(), between
}

// trace adds a line through points of the square at a column and a row. All but the first are relative, which is short.
func trace(path *strings.Builder, column, row int, points ...measure.Point) {
	const commands = "Ml " // These begin the first point, the second, and each later one.
	var lastX, lastY int
	for i, p := range points {
		x := int(math.Round((float64(column) + p.X) * pathUnit))
		y := int(math.Round((float64(row) + p.Y) * pathUnit))
		fmt.Fprintf(path, "%c%d %d", commands[min(i, 2)], x-lastX, y-lastY)
		lastX, lastY = x, y
	}
}
