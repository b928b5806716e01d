package gdalio

// #include "native.h"
import "C"

import (
	"fmt"
	"strings"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

func (d *dataset) Describe() (description core.Description) {
	// Drivers read georeferencing late, and a fault in it leaves the cells readable.
	if err := d.host.call(func() bool { description = d.describe(); return true }); err != nil {
		d.host.warn(err.Error())
	}
	return description
}

func (d *dataset) describe() core.Description {
	handle := datasetHandle(d.file)
	description := core.Description{
		Grid:          gridOf(handle),
		Driver:        d.file.Driver().ShortName(),
		Fault:         d.fault,
		Files:         takeStrings(C.GDALGetFileList(handle)),
		Metadata:      d.file.Metadatas(),
		ControlPoints: int(C.GDALGetGCPCount(handle)),
		Subdatasets:   subdatasetsOf(d.file),
	}
	if crs := C.GDALGetSpatialRef(handle); crs != nil {
		description.Epoch = float64(C.native_epoch(crs))
		description.AxesSwapped = C.native_axes_swapped(crs) != 0
	}
	if description.Driver == "VRT" { // Its overviews are left out, since it would open its members to tell.
		var texts cTexts
		defer texts.free()
		xml := C.GDALGetMetadata(C.GDALMajorObjectH(handle), texts.one("xml:VRT"))
		description.Virtual = strings.Join(goStrings(xml), "")
	} else if len(d.bands) > 0 {
		for _, overview := range d.bands[0].Overviews() {
			description.Overviews = append(description.Overviews, overview.Structure().SizeX)
		}
	}
	for _, band := range d.bands {
		description.Bands = append(description.Bands, describeBand(band))
	}
	return description
}

func gridOf(file C.GDALDatasetH) core.Grid {
	grid := core.Grid{
		Width:  int(C.GDALGetRasterXSize(file)),
		Height: int(C.GDALGetRasterYSize(file)),
		CRS:    takeString(C.native_as_wkt2(C.GDALGetSpatialRef(file))),
	}
	var geoTransform [6]float64
	if C.GDALGetGeoTransform(file, (*C.double)(&geoTransform[0])) == C.CE_None {
		grid.GeoTransform = geoTransform
	}
	return grid
}

func subdatasetsOf(file *godal.Dataset) (subdatasets []core.Subdataset) {
	items := file.Metadatas(godal.Domain("SUBDATASETS"))
	for i := 1; ; i++ {
		key := fmt.Sprintf("SUBDATASET_%d", i)
		if items[key+"_NAME"] == "" {
			return subdatasets
		}
		subdatasets = append(subdatasets, core.Subdataset{Name: items[key+"_NAME"], Description: items[key+"_DESC"]})
	}
}

func describeBand(band godal.Band) core.BandDescription {
	handle := bandHandle(band)
	structure := band.Structure()
	storage := band.Metadatas(godal.Domain("IMAGE_STRUCTURE"))
	typeName := C.GoString(C.GDALGetDataTypeName(C.GDALGetRasterDataType(handle)))
	description := core.BandDescription{
		Band: core.Band{
			Type:        core.TypeNamed(typeName),
			Masked:      band.MaskFlags()&(C.GMF_ALL_VALID|C.GMF_NODATA) == 0,
			Scale:       structure.Scale,
			Offset:      structure.Offset,
			Unit:        C.GoString(C.GDALGetRasterUnitType(handle)),
			Description: band.Description(),
			BlockWidth:  structure.BlockSizeX,
			BlockHeight: structure.BlockSizeY,
		},
		Colour:    band.ColorInterp().Name(),
		HalfFloat: typeName == "Float16" || typeName == "Float32" && storage["NBITS"] == "16",
	}
	if storage["PIXELTYPE"] == "SIGNEDBYTE" {
		description.Type = core.Int8
	}
	if nodata, declared := band.NoData(); declared {
		description.Nodata = &nodata
	}
	return description
}
