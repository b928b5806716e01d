package input

import (
	"archive/zip"
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// mostTried bounds the files of an archive that are opened to see whether they are rasters.
const mostTried = 200

// sidecarEndings are files that only accompany a raster, though GDAL may open some of them.
var sidecarEndings = []string{".aux", ".hdr", ".msk", ".num", ".ovr", ".prj", ".rrd", ".tfw", ".wld", ".xml"}

// previewEndings are pictures and documents that come with a download.
var previewEndings = []string{".gif", ".jpeg", ".jpg", ".pdf", ".png"}

// openArchive opens the one raster in a gzip, zip or tar file, as DEMs are often handed out. It returns no dataset
// and no error if the name is no such file's, or the archive cannot be read.
func (o *Opener) openArchive(given, name string, options []string) (opened, error) {
	lower := strings.ToLower(name)
	inner := name
	if Remote(name) && strings.Contains(name, "?") {
		lower, _, _ = strings.Cut(lower, "?")
		inner = "{" + name + "}"
	}
	var folder string
	switch {
	case strings.HasSuffix(lower, ".zip"):
		folder = "/vsizip/" + inner
	case strings.HasSuffix(lower, ".tar"), strings.HasSuffix(lower, ".tar.gz"), strings.HasSuffix(lower, ".tgz"):
		folder = "/vsitar/" + inner
	case strings.HasSuffix(lower, ".gz"):
		source, err := o.openOne("/vsigzip/"+name, options)
		if err != nil && job.CodeOf(err) == job.CodeIO {
			return opened{}, nil
		}
		return source, err
	default:
		return opened{}, nil
	}

	files := o.listArchive(name, folder)
	if len(files) == 0 {
		return opened{}, nil
	}
	rasters, err := o.rastersAmong(folder, files)
	switch {
	case err != nil:
		return opened{}, err
	case len(rasters) == 0:
		return opened{}, refuseArchive(given, files)
	case len(rasters) > 1:
		return opened{}, job.Errorf(job.CodeInput, "%s holds %d rasters; give one of them as the input:\n  %s",
			given, len(rasters), strings.Join(rasters, "\n  "))
	}
	return o.openOne(rasters[0], options)
}

// listArchive returns the paths of the files inside an archive, or none if it cannot be read.
func (o *Opener) listArchive(name, folder string) (files []string) {
	if archive, err := zip.OpenReader(name); err == nil {
		defer archive.Close()
		for _, file := range archive.File {
			files = append(files, file.Name)
		}
	} else if lister, able := o.Host.(raster.Lister); able {
		files, _ = lister.List(folder) // The caller reports the archive as unreadable.
	}
	return slices.DeleteFunc(files, func(file string) bool {
		// macOS adds a file named ._NAME for each one that it packs.
		return strings.HasSuffix(file, "/") || strings.HasPrefix(path.Base(file), "._")
	})
}

// rastersAmong returns GDAL's names for those files of an archive that are rasters. If there is none, but a text
// grid with a fault, the error is that fault.
func (o *Opener) rastersAmong(folder string, files []string) (rasters []string, err error) {
	// Messages about files that will not be read would only confuse.
	quiet := &Opener{Host: o.Host, Messages: new(job.Messages), Interrupted: o.Interrupted}
	defer quiet.Close()
	candidates := slices.DeleteFunc(slices.Clone(files), accompanies)
	var fault error
	for _, file := range candidates[:min(len(candidates), mostTried)] {
		source, err := quiet.openOne(folder+"/"+file, nil)
		switch {
		case err == nil:
			_ = source.Close() // It was only read.
			rasters = append(rasters, source.name)
		case job.CodeOf(err) == job.CodeCancelled:
			return nil, err
		case job.CodeOf(err) != job.CodeIO:
			fault = cmp.Or(fault, err)
		}
	}
	if len(rasters) == 0 {
		return nil, fault
	}
	return rasters, nil
}

// accompanies tells a file of an archive that is no DEM of its own.
func accompanies(file string) bool {
	base := strings.ToLower(path.Base(file))
	ending := path.Ext(base)
	if ending == ".adf" {
		return base != "hdr.adf" // GDAL opens an Esri binary grid by any of its files.
	}
	return slices.Contains(sidecarEndings, ending) || slices.Contains(previewEndings, ending)
}
