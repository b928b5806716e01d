package output

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// companions lists, by the extension of a main file, the files of the same stem that belong to it. It has the vector
// formats, and the text grids that GDAL would read through in order to open them. Of other rasters GDAL is asked.
var companions = map[string][]string{
	".shp": {".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj"},
	".tab": {".dat", ".map", ".id", ".ind"},
	".mif": {".mid"},
	".gml": {".xsd", ".gfs"},
	".asc": {".prj"},
	".xyz": {".prj"},
}

// isText tells a table or text grid. GDAL would read it through, only to find one layer without metadata.
func isText(path string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".txt", ".asc", ".xyz"}, endingOf(path))
}

// ownerByName returns the file that takes path for its companion, whether or not path exists, or "" if none does.
func ownerByName(path string, besides ...string) string {
	var owners []string
	for ending, belonging := range companions {
		if !slices.Contains(belonging, endingOf(path)) {
			continue
		}
		for _, owner := range []string{stemOf(path) + ending, stemOf(path) + strings.ToUpper(ending)} {
			isOwner := func(other string) bool { return sameFile(owner, other) }
			if isRegular(owner) && !slices.ContainsFunc(besides, isOwner) {
				owners = append(owners, owner)
			}
		}
	}
	if len(owners) == 0 {
		return ""
	}
	return slices.Min(owners)
}

// otherOwner returns a file that a sidecar belongs to, other than those that the batch replaces, or "" if none is.
func (s *Staging) otherOwner(sidecar string) string {
	replaced := s.batch.places()
	if owner := ownerByName(sidecar, replaced...); owner != "" {
		return owner
	}
	if s.batch.Host == nil {
		return ""
	}
	folder := filepath.Dir(sidecar)
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed shows no owner
	for _, entry := range entries {
		neighbour := filepath.Join(folder, entry.Name())
		_, knownByName := companions[endingOf(neighbour)]
		switch {
		case stemOf(neighbour) != stemOf(sidecar) || neighbour == sidecar:
		case knownByName || isText(neighbour):
		case slices.Contains(replaced, neighbour) || slices.Contains(s.obsolete, neighbour):
		case slices.Contains(s.filesOfRaster(neighbour), sidecar):
			return neighbour
		}
	}
	return ""
}

// filesOfRaster returns the files that GDAL takes to be a raster's own, and none for what is no raster.
func (s *Staging) filesOfRaster(path string) []string {
	if !isRegular(path) {
		return nil
	}
	dataset, err := s.batch.Host.Open(path)
	if err != nil {
		return nil
	}
	defer dataset.Close()
	return ownFiles(path, dataset.Describe())
}

// ownFiles returns those files of the raster at an absolute path that bear its name.
func ownFiles(path string, description raster.Description) []string {
	if description.Driver == "VRT" {
		return nil // a mosaic lists its members, which are rasters of their own
	}
	var own []string
	for _, file := range description.Files {
		file = filepath.Clean(file)
		if strings.HasPrefix(file, stemOf(path)+".") {
			own = append(own, file)
		}
	}
	return own
}

// places returns where the main files of the batch go.
func (b *Batch) places() []string {
	var paths []string
	for _, s := range b.staged {
		paths = append(paths, s.path)
	}
	return paths
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
