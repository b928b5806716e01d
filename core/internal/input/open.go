package input

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/textgrid"
)

// An opened is a dataset with its description.
type opened struct {
	raster.Dataset
	raster.Description
	name string // as GDAL knows it, which may lead into an archive
}

// textDrivers are GDAL's drivers for the files that package textgrid reads in its place.
var textDrivers = []string{"AAIGrid", "GRASSASCIIGrid", "XYZ"}

// Remote tells whether a name is a web address.
func Remote(name string) bool {
	name = strings.ToLower(strings.TrimPrefix(name, "/vsicurl/"))
	return strings.HasPrefix(name, "http://") || strings.HasPrefix(name, "https://")
}

// openDataset opens a file, a web address, or the one raster in an archive.
func (o *Opener) openDataset(given string, options []string) (opened, error) {
	if given == "" {
		return opened{}, job.Errorf(job.CodeUsage, "the name of the input is empty; give a raster's path")
	}
	name := given
	if Remote(name) {
		name = "/vsicurl/" + strings.TrimPrefix(name, "/vsicurl/")
	}
	source, hostErr := o.openOne(name, options)
	if hostErr == nil || job.CodeOf(hostErr) != job.CodeIO {
		return source, hostErr
	}
	if source, err := o.openArchive(given, name, options); source.Dataset != nil || err != nil {
		return source, err
	}
	return opened{}, o.refuseUnopened(given, name, hostErr)
}

// openOne asks GDAL first, unless the name suggests text, which GDAL would read through just to open it.
func (o *Opener) openOne(name string, options []string) (opened, error) {
	if err := o.interrupted(); err != nil {
		return opened{}, err
	}
	textFirst := textgrid.Likely(name) && !hasRawHeader(name)
	if textFirst {
		if own, err := o.openText(name, options); own.Dataset != nil || err != nil {
			return own, err
		}
	}
	source, hostErr := o.openByHost(name, options)
	if hostErr == nil && !slices.Contains(textDrivers, source.Driver) {
		return source, nil
	}
	if !textFirst {
		if own, err := o.openText(name, options); own.Dataset != nil || err != nil {
			if hostErr == nil {
				_ = source.Close() // It was only read.
			}
			return own, err
		}
	}
	if hostErr == nil {
		o.warnOfGDALText(name)
	}
	return source, hostErr
}

// openText returns no dataset and no error for a file that is no text grid.
func (o *Opener) openText(name string, options []string) (opened, error) {
	dataset, err := o.textReader().Open(name, options)
	if dataset == nil {
		return opened{}, err
	}
	return opened{Dataset: dataset, Description: dataset.Describe(), name: name}, nil
}

// openByHost undoes a dataset's own axis mapping, since x is east or longitude in all of demshep.
func (o *Opener) openByHost(name string, options []string) (opened, error) {
	dataset, err := raster.OpenWith(o.Host, name, options)
	if err != nil {
		return opened{}, err
	}
	d := dataset.Describe()
	if d.AxesSwapped {
		d.GeoTransform = [6]float64(slices.Concat(d.GeoTransform[3:], d.GeoTransform[:3]))
		d.AxesSwapped = false
	}
	return opened{Dataset: dataset, Description: d, name: name}, nil
}

func (o *Opener) warnOfGDALText(name string) {
	o.Messages.Warn("%s is a text grid that only GDAL can reach here, and GDAL reads NA, * and missing points as 0; "+
		"if it has any, give the file itself, on disk, as the input", name)
}
