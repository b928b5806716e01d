package raster

import (
	"archive/zip"
	"path/filepath"
	"slices"
	"strings"
)

// FilesIn returns one of GDAL's names, and then the parts of it that may be files on disk, as in /vsizip/a.zip/b.tif,
// NETCDF:"a.nc":z, GPKG:a.gpkg:dem and vrt://a.tif?bands=1. It does not look at the disk, so most of them are none.
func FilesIn(name string) []string {
	if name == "" {
		return nil
	}
	names := append([]string{name}, filesInSubdataset(name)...)
	files := names
	for _, outer := range names {
		files = append(files, filesInArchive(outer)...)
	}
	return files
}

// filesInSubdataset returns the quoted part of a name, or else its parts between colons.
func filesInSubdataset(name string) (files []string) {
	if _, rest, quoted := strings.Cut(name, `"`); quoted {
		inner, _, _ := strings.Cut(rest, `"`)
		return []string{inner}
	}
	const mostFields = 8 // No driver has its file further back, and a name may be a whole VRT.
	fields := strings.Split(name, ":")
	for i := 1; i < min(len(fields), mostFields); i++ {
		inner, _, _ := strings.Cut(strings.TrimPrefix(fields[i], "//"), "?")
		withDrive := fields[i-1] + ":" + inner
		files = append(files, inner, withDrive)
	}
	return files
}

// filesInArchive takes the /vsi prefixes off a name. Any folder of what is left may be the archive.
func filesInArchive(name string) (files []string) {
	for strings.HasPrefix(name, "/vsi") {
		_, name, _ = strings.Cut(name[1:], "/")
		name = strings.NewReplacer("{", "", "}", "").Replace(name)
		for path := name; path != filepath.Dir(path); path = filepath.Dir(path) {
			files = append(files, path)
		}
	}
	return files
}

// vectorEndings are those of the files that a zip of features is searched for.
var vectorEndings = []string{".shp", ".gpkg", ".geojson", ".json", ".kml", ".gml", ".dxf", ".fgb", ".tab", ".mif"}

// ZippedVectors returns GDAL's names for the vector files in a zip, in whatever folder. Any other file has none.
func ZippedVectors(name string) (members []string) {
	name = strings.TrimPrefix(name, "/vsizip/")
	archive, err := zip.OpenReader(name)
	if err != nil {
		return nil
	}
	defer archive.Close()
	for _, file := range archive.File {
		hidden := strings.HasPrefix(filepath.Base(file.Name), ".") // macOS adds such a twin of each file
		if !hidden && slices.Contains(vectorEndings, strings.ToLower(filepath.Ext(file.Name))) {
			members = append(members, "/vsizip/{"+name+"}/"+file.Name)
		}
	}
	return members
}
