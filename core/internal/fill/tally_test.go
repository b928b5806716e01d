package fill

import (
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

func TestTheTallyDoesNotDependOnTiles(t *testing.T) {
	// It has a U whose arms meet low, a ring around a speck, cells that touch by corners, and three voids at the
	// border.
	rows := []string{
		"..........#...",
		".#.#..#####...",
		".#.#..........",
		".#.#.#####..#.",
		".###.#...#.#..",
		".....#.#.#..#.",
		"#....#...#....",
		".....#####...#",
		"..............",
	}
	grid := raster.Grid{Width: len(rows[0]), Height: len(rows)}
	for wraps, want := range map[bool][2]Count{
		false: {{Voids: 4, Cells: 29}, {Voids: 3, Cells: 8}},
		true:  {{Voids: 5, Cells: 31}, {Voids: 1, Cells: 6}},
	} {
		for side := 1; side <= grid.Width; side++ {
			tally := NewTally(grid, wraps)
			for tile := range raster.Whole(grid).Tiles(side, 1+side/2) {
				var marks []byte
				for _, row := range rows[tile.Y:tile.Bottom()] {
					marks = append(marks, row[tile.X:tile.Right()]...)
				}
				tally.Add(tile, marks, '#')
			}
			if got := [2]Count{tally.Enclosed, tally.AtBorder}; got != want {
				t.Errorf("with tiles of %d and wraps %v, got %v, want %v", side, wraps, got, want)
			}
		}
	}
}
