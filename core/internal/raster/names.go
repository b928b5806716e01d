package raster

import (
	"path/filepath"
	"strings"
)

// FilesIn returns one of GDAL's names, and then the parts of it that may be files on disk,
// as in /vsizip/a.zip/b.tif, NETCDF:"a.nc":z, GPKG:a.gpkg:dem and vrt://a.tif?bands=1.
func FilesIn(name string) []string {
	if name == "" {
		return nil
	}
	parts := []string{name}
	if _, rest, quoted := strings.Cut(name, `"`); quoted {
		inner, _, _ := strings.Cut(rest, `"`)
		parts = append(parts, inner)
	} else if fields := strings.Split(name, ":"); len(fields) > 1 {
		for i := 1; i < min(len(fields), 8); i++ {
			inner, _, _ := strings.Cut(strings.TrimPrefix(fields[i], "//"), "?")
			parts = append(parts, inner, fields[i-1]+":"+inner) // the second for a drive's letter
		}
	}
	for _, part := range parts {
		for strings.HasPrefix(part, "/vsi") {
			_, part, _ = strings.Cut(part[1:], "/")
			part = strings.NewReplacer("{", "", "}", "").Replace(part)
			for path := part; path != filepath.Dir(path); path = filepath.Dir(path) {
				parts = append(parts, path)
			}
		}
	}
	return parts
}
