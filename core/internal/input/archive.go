package input

import (
	"archive/zip"
	"path"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// sidecarEndings are files that GDAL may open but that only accompany a raster.
var sidecarEndings = []string{".aux", ".hdr", ".jpg", ".msk", ".num", ".ovr", ".pdf", ".png", ".prj", ".rrd", ".tfw", ".xml"}

// zipMembers returns GDAL's names for the rasters in a zip file, as DEMs are often handed out.
func zipMembers(host raster.Host, name string) (members []string) {
	archive, err := zip.OpenReader(name)
	if err != nil {
		return nil
	}
	defer archive.Close()
	const mostTried = 200
	for _, file := range archive.File[:min(len(archive.File), mostTried)] {
		if file.FileInfo().IsDir() || slices.Contains(sidecarEndings, strings.ToLower(path.Ext(file.Name))) {
			continue
		}
		member := "/vsizip/" + name + "/" + file.Name
		if dataset, err := host.Open(member); err == nil && dataset.Close() == nil {
			members = append(members, member)
		}
	}
	return members
}
