package output

import (
	"math"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// CheckNotATile refuses an output that looks like one more of the inputs. That is what a command line holds when
// its output was forgotten and the shell has expanded a wildcard, and --overwrite would then destroy the last tile.
//
// An earlier result covers ground that the inputs cover, or records that demshep made it. A tile lies beside the
// other tiles, and is like them in its name or its cells.
func CheckNotATile(host raster.Host, inputs []string, path string) error {
	if len(inputs) == 0 || !couldShareWildcard(inputs, path) {
		return nil
	}
	lastName := inputs[len(inputs)-1]
	if isResult(host, path) && !isResult(host, lastName) {
		return nil
	}
	old, isRaster := outlineOf(host, path)
	if !isRaster {
		return nil
	}
	last, isRaster := outlineOf(host, lastName)
	if !isRaster {
		return nil
	}
	several := len(inputs) > 1
	namedAlike := !slices.ContainsFunc(inputs, func(name string) bool { return namePattern(name) != namePattern(path) })
	cellsAlike := old.hasCellsOf(last)
	isTile := several && namedAlike && cellsAlike // even on the same ground, as surveys of several years are
	if !isTile && (namedAlike || cellsAlike) {
		covers, adjoins := old.relationTo(host, inputs)
		isTile = !covers && (namedAlike || several || adjoins)
	}
	if !isTile {
		return nil
	}
	return job.Errorf(job.CodeUsage, "%s would be the output, but it looks like one more tile beside %s; "+
		"name the output after the inputs. If you do mean to replace this file, delete it first", path, lastName)
}

// couldShareWildcard tells whether one wildcard might have given the output's name after those of the inputs.
func couldShareWildcard(inputs []string, path string) bool {
	last := inputs[len(inputs)-1]
	if !isRegular(path) || !isRegular(last) || endingOf(last) != endingOf(path) {
		return false
	}
	if slices.ContainsFunc(inputs, func(name string) bool { return sameFile(name, path) }) {
		return false // staging refuses that, and says why
	}
	inOneFolder := filepath.Dir(last) == filepath.Dir(path)
	inSiblingFolders := filepath.Dir(filepath.Dir(last)) == filepath.Dir(filepath.Dir(path))
	return inOneFolder || inSiblingFolders && namePattern(last) == namePattern(path)
}

// numberInName matches a number in a tile's name, with the letter of its hemisphere.
var numberInName = regexp.MustCompile(`(?i)[nsew-]?\d+`)

// namePattern returns a file's name without its numbers, which N46E010.hgt and S01W078.hgt have in common.
func namePattern(path string) string { return numberInName.ReplaceAllString(filepath.Base(path), "#") }

// isResult tells whether a raster's metadata says that demshep made it.
func isResult(host raster.Host, path string) bool {
	if isText(path) {
		return false
	}
	dataset, err := host.Open(path)
	if err != nil {
		return false
	}
	defer dataset.Close()
	return recorded(dataset.Describe().Metadata, versionKey) != ""
}

// An outline is where a raster lies.
type outline struct{ grid raster.Grid }

func outlineOf(host raster.Host, name string) (o outline, isRaster bool) {
	opener := &input.Opener{Host: host, Messages: new(job.Messages)}
	defer opener.Close()
	info, _, err := opener.GridOf(name)
	return outline{grid: info.Grid}, err == nil && raster.Georeferenced(info.Grid)
}

func (o outline) hasCellsOf(other outline) bool {
	const tolerance = 1e-3 // as a share of the cell size, which text formats round
	width, height := raster.AffineOf(o.grid).CellSize()
	otherWidth, otherHeight := raster.AffineOf(other.grid).CellSize()
	return math.Abs(width/otherWidth-1) < tolerance && math.Abs(height/otherHeight-1) < tolerance
}

// relationTo tells whether the raster shares most of its ground, or of theirs, with one of the named rasters, and
// whether it at least touches one.
func (o outline) relationTo(host raster.Host, names []string) (covers, adjoins bool) {
	const (
		mostlyShared = 0.5 // tiles overlap by a margin, which is far less than half
		gapInCells   = 2
	)
	own := raster.BoundsOf(o.grid)
	cellWidth, cellHeight := raster.AffineOf(o.grid).CellSize()
	for _, name := range names {
		other, isRaster := outlineOf(host, name)
		if !isRaster {
			continue
		}
		bounds, err := other.boundsIn(host, o.grid.CRS)
		if err != nil {
			continue
		}
		if sharedArea(own, bounds) > mostlyShared*min(sharedArea(own, own), sharedArea(bounds, bounds)) {
			return true, true
		}
		if own.Grow(gapInCells*cellWidth, gapInCells*cellHeight).Meets(bounds, crs.Describe(o.grid.CRS).Turn()) {
			adjoins = true
		}
	}
	return false, adjoins
}

func (o outline) boundsIn(projector raster.Projector, system string) (raster.Bounds, error) {
	bounds := raster.BoundsOf(o.grid)
	if system == "" || o.grid.CRS == "" || system == o.grid.CRS {
		return bounds, nil
	}
	return raster.Route{From: o.grid.CRS, To: system}.Outline(projector, bounds)
}

func sharedArea(a, b raster.Bounds) float64 {
	width := min(a.East, b.East) - max(a.West, b.West)
	height := min(a.North, b.North) - max(a.South, b.South)
	return max(width, 0) * max(height, 0)
}
