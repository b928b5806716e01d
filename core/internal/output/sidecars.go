package output

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// derivedEndings follow a raster's whole name in the files that hold its statistics, overviews and mask.
var derivedEndings = []string{".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux"}

// sidecarsBeside returns the moves that would publish the sidecars of a main file in a hidden folder.
func (s *Staging) sidecarsBeside(main string) ([]move, error) {
	entries, err := os.ReadDir(filepath.Dir(main))
	if err != nil {
		return nil, s.Failure(err)
	}
	var moves []move
	for _, entry := range entries {
		if entry.Name() != filepath.Base(main) {
			moves = append(moves, move{
				output: s,
				from:   filepath.Join(filepath.Dir(main), entry.Name()),
				to:     filepath.Join(filepath.Dir(s.path), entry.Name()),
			})
		}
	}
	return moves, nil
}

// mayKeep tells whether the file in a sidecar's place serves the new output as it is. Another file may need it too.
func (s *Staging) mayKeep(sidecar move) bool { return s.saysTheSame(sidecar.from, sidecar.to) }

// staleSidecars returns the files that told of the old output, and would mislead a reader of the new one.
func (s *Staging) staleSidecars() []string {
	var stale []string
	// If the output's name is a link, GDAL may have put such files beside the link.
	named := filepath.Join(resolve(filepath.Dir(s.name)), filepath.Base(s.name))
	for _, ending := range derivedEndings {
		stale = append(stale, s.path+ending, named+ending)
	}
	for _, path := range s.obsolete {
		if exists(path) && (s.bearsWholeName(path) || s.otherOwner(path) == "") {
			stale = append(stale, path)
		}
	}
	return slices.DeleteFunc(stale, func(path string) bool { return path == s.path || s.batch.isInput(path) })
}

// retireRaster makes the commit remove the files of the raster being replaced.
func (s *Staging) retireRaster(files []string) {
	if ending := filepath.Ext(s.path); len(files) > 0 && len(ending) > len(".x") {
		// GDAL does not list a world file that it has no use for, but other programs prefer it.
		short := stemOf(s.path) + ending[:2] + ending[len(ending)-1:] + "w" // .tfw for .tif
		files = append(files, short, s.path+"w")
	}
	s.obsolete = append(s.obsolete, files...)
}

// retireCompanions makes the commit remove what accompanies the file being replaced, such as a shapefile's indexes.
func (s *Staging) retireCompanions() {
	if !exists(s.path) {
		return
	}
	for _, ending := range companions[endingOf(s.path)] {
		s.obsolete = append(s.obsolete, stemOf(s.path)+ending)
	}
}

// sharedCRSWarning tells of a .prj file that gives a CRS to a file that has none of its own, or returns "".
func (s *Staging) sharedCRSWarning(retires func(path string) bool) string {
	prj := stemOf(s.path) + ".prj"
	written := exists(stemOf(s.Path()) + ".prj")
	if written && !exists(prj) {
		if other := ownerByName(prj, s.batch.places()...); other != "" {
			return fmt.Sprintf("%s holds the CRS of %s, and programs will take it for that of %s too; "+
				"if that is wrong, rename one of the two", s.shown(prj), s.name, s.shown(other))
		}
	}
	if !written && exists(prj) && !retires(prj) && slices.Contains(companions[endingOf(s.path)], ".prj") {
		return fmt.Sprintf("programs will take the CRS of %s from %s, which was there before; "+
			"if that is wrong, rename the output", s.name, s.shown(prj))
	}
	return ""
}

var startOfWKT = regexp.MustCompile(`^\s*[A-Z_]+\[`)

// saysTheSame tells whether two small files have the same bytes, or the same CRS in two spellings.
func (s *Staging) saysTheSame(a, b string) bool {
	first := readSmall(a)
	second := readSmall(b)
	switch {
	case first == nil || second == nil:
		return false
	case bytes.Equal(first, second):
		return true
	case s.batch.Host == nil || !startOfWKT.Match(first) || !startOfWKT.Match(second):
		return false
	}
	same, err := s.batch.Host.SameCRS(string(first), string(second))
	return err == nil && same
}

// readSmall returns nil for what is no file, or too large to be a header.
func readSmall(path string) []byte {
	const largestSidecar = 1 << 20
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > largestSidecar {
		return nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	return content
}

// mendHeader takes the hidden folder out of an ENVI header, which quotes its raster's path.
func (s *Staging) mendHeader() error {
	header := stemOf(s.Path()) + ".hdr"
	content := readSmall(header)
	if content == nil || header == s.Path() {
		return nil
	}
	mended := bytes.ReplaceAll(content, []byte(s.Path()), []byte(filepath.Base(s.path)))
	return s.Failure(os.WriteFile(header, mended, 0o666))
}
