package input

import (
	"archive/zip"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/textgrid"
)

// textDrivers are those whose files package textgrid reads in GDAL's place.
var textDrivers = []string{"AAIGrid", "GRASSASCIIGrid", "XYZ"}

// openDataset opens a file, a URL, or the one raster in an archive.
func openDataset(host raster.Host, given string, options []string, messages *job.Messages) (raster.Dataset, raster.Description, error) {
	if given == "" {
		return nil, raster.Description{}, job.Errorf(job.CodeUsage, "the name of the input is empty; give a raster's path")
	}
	name, lower := given, strings.ToLower(given)
	if Remote(name) {
		name = "/vsicurl/" + strings.TrimPrefix(name, "/vsicurl/")
		lower, _, _ = strings.Cut(lower, "?")
	}
	dataset, d, err := openOne(host, name, options, messages)
	switch {
	case err == nil || job.CodeOf(err) != job.CodeIO:
		return dataset, d, err
	case strings.HasSuffix(lower, ".gz"):
		dataset, d, _ = openOne(host, "/vsigzip/"+name, options, messages)
	case strings.HasSuffix(lower, ".zip"):
		members := zipMembers(host, name)
		if len(members) > 1 {
			return nil, d, job.Errorf(job.CodeInput, "%s holds %d rasters; give one of them as the input:\n  %s", given, len(members), strings.Join(members, "\n  "))
		}
		if len(members) == 1 {
			return openOne(host, members[0], options, messages)
		}
	}
	if dataset != nil {
		return dataset, d, nil
	}
	info, statErr := os.Stat(name)
	advice := "check that it is whole and in a format that GDAL reads"
	switch {
	case errors.Is(statErr, fs.ErrNotExist) && !strings.HasPrefix(name, "/vsi") && strings.LastIndex(name, ":") < 2:
		return nil, d, job.Errorf(job.CodeIO, "%s does not exist; check the path", name)
	case Remote(name):
		advice = "check the address, and that its server answers requests for ranges"
	case statErr == nil && info.Size() == 0:
		advice = "it is empty; fetch or make it again"
	case textgrid.Likely(name):
		advice = "a text grid needs an Esri or GRASS header, or x, y and z on each line"
	}
	return nil, d, job.Errorf(job.CodeInput, "%s cannot be opened as a raster (%v); %s", given, err, advice)
}

// Remote tells whether a name is a web address.
func Remote(name string) bool {
	name = strings.ToLower(strings.TrimPrefix(name, "/vsicurl/"))
	return strings.HasPrefix(name, "http://") || strings.HasPrefix(name, "https://")
}

// openOne asks GDAL first, unless the name suggests text, which GDAL would read through just to open it.
func openOne(host raster.Host, name string, options []string, messages *job.Messages) (raster.Dataset, raster.Description, error) {
	likely := textgrid.Likely(name) && !hasHeader(name)
	if likely {
		if dataset, err := textgrid.Open(name, host, messages); dataset != nil || err != nil {
			return described(dataset, err)
		}
	}
	dataset, d, err := described(raster.OpenWith(host, name, options))
	if err == nil && !slices.Contains(textDrivers, d.Driver) {
		return dataset, d, nil
	}
	if !likely {
		if own, ownErr := textgrid.Open(name, host, messages); own != nil || ownErr != nil {
			if err == nil {
				_ = dataset.Close() // it was only read
			}
			return described(own, ownErr)
		}
	}
	if err == nil {
		warnOfGDALText(name, messages)
	}
	return dataset, d, err
}

func warnOfGDALText(name string, messages *job.Messages) {
	messages.Warn("%s is a text grid that only GDAL can reach here, and GDAL reads NA, * and missing points as 0; if it has any, give a copy on disk as the input", name)
}

// described also undoes a dataset's own axis mapping, since x is east or longitude in all of demshep.
func described(dataset raster.Dataset, err error) (raster.Dataset, raster.Description, error) {
	if err != nil {
		return nil, raster.Description{}, err
	}
	d := dataset.Describe()
	if t := d.GeoTransform; d.AxesSwapped {
		d.GeoTransform, d.AxesSwapped = [6]float64(slices.Concat(t[3:], t[:3])), false
	}
	return dataset, d, nil
}

// sidecarEndings are files that GDAL may open but that only accompany a raster.
var sidecarEndings = []string{".aux", ".hdr", ".jpg", ".msk", ".num", ".ovr", ".pdf", ".png", ".prj", ".rrd", ".tfw", ".xml"}

// zipMembers returns GDAL's names for the rasters in a zip file, as DEMs are often handed out.
func zipMembers(host raster.Host, name string) (members []string) {
	folder := "/vsizip/" + name
	if strings.Contains(name, "?") {
		folder = "/vsizip/{" + name + "}"
	}
	var files []string
	if archive, err := zip.OpenReader(name); err == nil {
		defer archive.Close()
		for _, file := range archive.File {
			files = append(files, file.Name)
		}
	} else if lister, able := host.(raster.Lister); able {
		files, _ = lister.List(folder) // the caller reports the archive as unreadable
	}
	const mostTried = 200
	for _, file := range files[:min(len(files), mostTried)] {
		if strings.HasSuffix(file, "/") || slices.Contains(sidecarEndings, strings.ToLower(path.Ext(file))) {
			continue
		}
		if dataset, _, err := openOne(host, folder+"/"+file, nil, new(job.Messages)); err == nil && dataset.Close() == nil {
			members = append(members, folder+"/"+file)
		}
	}
	return members
}
