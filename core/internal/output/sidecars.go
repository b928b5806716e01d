package output

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// derivedSidecars lists what GDAL would take for the new file's statistics, overviews and mask.
func (s *Staging) derivedSidecars() (paths []string) {
	for _, ending := range []string{".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux"} {
		paths = append(paths, s.path+ending, s.name+ending)
	}
	return paths
}

func (s *Staging) stem() string { return strings.TrimSuffix(s.path, filepath.Ext(s.path)) }

func (s *Staging) replaces() bool {
	_, err := os.Stat(s.path)
	return err == nil
}

// RetireRaster makes Commit remove the files that accompany the raster being replaced and bear its name.
func (s *Staging) RetireRaster(host raster.Host) {
	if !s.replaces() {
		return
	}
	dataset, err := host.Open(s.path)
	if err != nil {
		return
	}
	defer dataset.Close()
	d := dataset.Describe()
	if d.Driver == "VRT" {
		return // a mosaic lists its members, which are rasters of their own
	}
	if extension := filepath.Ext(s.path); len(extension) > 2 {
		// GDAL does not list a world file that it has no use for, but other programs prefer it.
		d.Files = append(d.Files, s.stem()+extension[:2]+extension[len(extension)-1:]+"w", s.path+"w")
	}
	for _, file := range d.Files {
		if strings.HasPrefix(filepath.Clean(file), filepath.Clean(s.stem())+".") {
			s.obsolete = append(s.obsolete, filepath.Join(filepath.Dir(s.path), filepath.Base(file)))
		}
	}
}

// RetireShapefile makes Commit remove the indexes of the shapefile being replaced, and its CRS if the new one has none.
func (s *Staging) RetireShapefile(hasCRS bool) {
	if !s.replaces() {
		return
	}
	endings := []string{".qix", ".sbn", ".sbx", ".qpj"}
	if !hasCRS {
		endings = append(endings, ".prj")
	}
	for _, ending := range endings {
		s.obsolete = append(s.obsolete, s.stem()+ending)
	}
}

func sameContent(a, b string) bool {
	const largestSidecar = 1 << 20
	read := func(path string) ([]byte, error) {
		if info, err := os.Stat(path); err != nil || info.Size() > largestSidecar {
			return nil, fs.ErrInvalid
		}
		return os.ReadFile(path)
	}
	first, errA := read(a)
	second, errB := read(b)
	return errA == nil && errB == nil && bytes.Equal(first, second)
}

// mendHeader takes the hidden folder out of an ENVI header, which quotes its raster's path.
func mendHeader(s *Staging) error {
	header := strings.TrimSuffix(s.Path(), filepath.Ext(s.path)) + ".hdr"
	text, err := os.ReadFile(header)
	if err != nil || header == s.Path() {
		return nil
	}
	return os.WriteFile(header, bytes.ReplaceAll(text, []byte(s.Path()), []byte(filepath.Base(s.path))), 0o666)
}
