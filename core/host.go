package core

import "github.com/demshep/demshep/core/internal/raster"

// What core borrows from a GDAL: the command's own, or the one that Python or QGIS has loaded.
type (
	// A Host opens and writes files. It moves pixels and metadata and decides nothing.
	Host = raster.Host
	// A Projector knows coordinate reference systems.
	Projector = raster.Projector
	// A Transform converts coordinates. Core never makes two calls at once.
	Transform = raster.Transform
	// A Dataset is an open raster file. Bands count from 1.
	Dataset = raster.Dataset
	// A Description is what GDAL says about a dataset.
	Description = raster.Description
	// A BandDescription is what GDAL says about a band.
	BandDescription = raster.BandDescription
	// A Subdataset is one raster in a container such as netCDF.
	Subdataset = raster.Subdataset
	// A Driver is a GDAL raster format.
	Driver = raster.Driver
	// An Output is a file being written. It is complete once Close returns nil.
	Output = raster.Output
)
