package input

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// A job that writes no file need not know every file behind a VRT. It opens each VRT among the members only when its
// cells are first wanted, so that a window of a large mosaic costs what its own members cost.

// A postponedMember is a member of the outermost VRT that is a VRT too, and has not been looked into.
type postponedMember struct {
	member
	file  string
	cells box // of the outermost VRT, that it may fill
}

// postpones tells whether a member of the outermost VRT is to be opened later.
func (found *inventory) postpones(file string) bool {
	return found.onDemand && strings.EqualFold(filepath.Ext(file), ".vrt")
}

// postpone sets a member of the outermost VRT aside if the inventory has done so, and tells whether it did.
func (w *memberWalk) postpone(vrt *virtual, m member) bool {
	paths := vrt.paths(m.File)
	index := slices.IndexFunc(paths, w.found.postpones)
	if len(w.path) > 1 || index < 0 {
		return false
	}
	w.postponed = append(w.postponed, postponedMember{member: m, file: paths[index], cells: vrt.cellsOf(m)})
	return true
}

// cellsOf returns the cells that a member may fill. One whose place is not known may fill the whole VRT.
func (v *virtual) cellsOf(m member) box {
	if m.From == nil || m.To == nil {
		return box{Width: v.Width, Height: v.Height}
	}
	return *m.To
}

// openMembersUnder looks into the postponed members under a window, and adds the rasters behind them.
func (p *placement) openMembersUnder(window raster.Rect, grid raster.Grid) error {
	w := p.walk
	for i := len(w.postponed) - 1; i >= 0; i-- {
		m := w.postponed[i]
		if p.rect(piece{cells: m.cells}, grid).Intersect(window).Empty() {
			continue
		}
		known := len(w.found.files)
		if err := w.opener.addMember(w.found, m.file, 1); err != nil {
			return err
		}
		w.opener.watched.Add(w.found.files[known:]...)
		w.path = []vrtBand{p.outermost}
		pieces, err := w.appendMember(nil, p.outermost.vrt, m.member)
		if err != nil {
			return err
		}
		if len(p.pieces)+len(pieces) > mostMembers {
			return tooMany(p.outermost.vrt.name)
		}
		p.add(pieces)
		w.postponed = slices.Delete(w.postponed, i, i+1)
	}
	return nil
}
