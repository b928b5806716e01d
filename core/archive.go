package core

import (
	"archive/zip"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// sidecarEndings are files that GDAL may open but that only accompany a raster.
var sidecarEndings = []string{".aux", ".hdr", ".jpg", ".msk", ".num", ".ovr", ".pdf", ".png", ".prj", ".rrd", ".tfw", ".xml"}

// zipMembers returns GDAL's names for the rasters in a zip file, as DEMs are often handed out.
func zipMembers(host Host, name string) (members []string) {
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

// withArchives adds the files on disk behind names such as /vsizip/a.zip/b.tif and NETCDF:"a.nc":z.
func withArchives(names []string) []string {
	names = slices.Clone(names)
	for _, name := range names {
		if _, rest, quoted := strings.Cut(name, `"`); quoted {
			name, _, _ = strings.Cut(rest, `"`)
			names = append(names, name)
		}
		if rest, virtual := strings.CutPrefix(name, "/vsi"); virtual {
			_, path, _ := strings.Cut(rest, "/")
			for path = strings.NewReplacer("{", "", "}", "").Replace(path); path != filepath.Dir(path); path = filepath.Dir(path) {
				names = append(names, path)
			}
		}
	}
	return names
}
