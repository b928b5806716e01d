package gdalio

// #include "native.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unsafe"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

type dataset struct {
	host  *Host
	file  *godal.Dataset
	bands []godal.Band
	fault string
}

// Open implements [core.Host].
func (h *Host) Open(name string) (core.Dataset, error) { return h.OpenWith(name, nil) }

// OpenWith is Open with GDAL's open options, as KEY=VALUE.
func (h *Host) OpenWith(name string, options []string) (core.Dataset, error) {
	file, fault, err := h.open(name, options...)
	if err != nil {
		return nil, err
	}
	return &dataset{h, file, file.Bands(), fault}, nil
}

// open returns an error that GDAL gets over, such as a damaged .prj, as a fault.
func (h *Host) open(name string, options ...string) (_ *godal.Dataset, fault string, _ error) {
	var failures []string
	file, err := godal.Open(name, godal.RasterOnly(), godal.SiblingFiles(), godal.DriverOpenOption(options...),
		godal.ErrLogger(func(category godal.ErrorCategory, code int, message string) error {
			if h.log(category, code, message) != nil {
				failures = append(failures, message)
			}
			return nil
		}))
	if err != nil || datasetHandle(file) == nil {
		return nil, "", errors.New(cmp.Or(append(failures, "GDAL gave no reason")...))
	}
	return file, cmp.Or(failures...), nil
}

// List names the files in a folder of GDAL's, such as an archive, and in those below it.
func (h *Host) List(folder string) (names []string, err error) {
	withCString(folder, func(folder *C.char) {
		err = h.call(func() bool {
			list := C.VSIReadDirRecursive(folder)
			defer C.CSLDestroy(list)
			names = goStrings(list)
			return true
		})
	})
	return names, err
}

func (d *dataset) Describe() (description core.Description) {
	// Drivers read georeferencing late, and a fault in it leaves the cells readable.
	if err := d.host.call(func() bool { description = d.describe(); return true }); err != nil {
		d.host.warn(err.Error())
	}
	return description
}

func (d *dataset) describe() core.Description {
	handle := datasetHandle(d.file)
	files := C.GDALGetFileList(handle)
	defer C.CSLDestroy(files)
	description := core.Description{
		Grid:          core.Grid{Width: int(C.GDALGetRasterXSize(handle)), Height: int(C.GDALGetRasterYSize(handle)), CRS: takeString(C.native_as_wkt2(C.GDALGetSpatialRef(handle)))},
		Driver:        d.file.Driver().ShortName(),
		Fault:         d.fault,
		Files:         goStrings(files),
		Metadata:      d.file.Metadatas(),
		ControlPoints: int(C.GDALGetGCPCount(handle)),
	}
	if C.GDALGetGeoTransform(handle, (*C.double)(&description.GeoTransform[0])) != C.CE_None {
		description.GeoTransform = [6]float64{}
	}
	if crs := C.GDALGetSpatialRef(handle); crs != nil {
		description.Epoch, description.AxesSwapped = float64(C.native_epoch(crs)), C.native_axes_swapped(crs) != 0
	}
	if description.Driver == "VRT" {
		withCString("xml:VRT", func(domain *C.char) {
			description.Virtual = strings.Join(goStrings(C.GDALGetMetadata(C.GDALMajorObjectH(handle), domain)), "")
		})
	} else if len(d.bands) > 0 { // a VRT would open its members to tell
		for _, overview := range d.bands[0].Overviews() {
			description.Overviews = append(description.Overviews, overview.Structure().SizeX)
		}
	}
	list := d.file.Metadatas(godal.Domain("SUBDATASETS"))
	for i := 1; list[fmt.Sprintf("SUBDATASET_%d_NAME", i)] != ""; i++ {
		description.Subdatasets = append(description.Subdatasets,
			core.Subdataset{Name: list[fmt.Sprintf("SUBDATASET_%d_NAME", i)], Description: list[fmt.Sprintf("SUBDATASET_%d_DESC", i)]})
	}
	for _, band := range d.bands {
		handle, structure := bandHandle(band), band.Structure()
		b := core.BandDescription{Colour: band.ColorInterp().Name(), Band: core.Band{
			Type:   core.TypeNamed(C.GoString(C.GDALGetDataTypeName(C.GDALGetRasterDataType(handle)))),
			Masked: band.MaskFlags()&(C.GMF_ALL_VALID|C.GMF_NODATA) == 0,
			Scale:  structure.Scale, Offset: structure.Offset,
			Unit:        C.GoString(C.GDALGetRasterUnitType(handle)),
			Description: band.Description(),
			BlockWidth:  structure.BlockSizeX, BlockHeight: structure.BlockSizeY,
		}}
		if band.Metadatas(godal.Domain("IMAGE_STRUCTURE"))["PIXELTYPE"] == "SIGNEDBYTE" {
			b.Type = core.Int8
		}
		if nodata, declared := band.NoData(); declared {
			b.Nodata = &nodata
		}
		description.Bands = append(description.Bands, b)
	}
	return description
}

func (d *dataset) Read(band int, dst core.Block) error {
	return d.host.call(func() bool { return transfer(bandHandle(d.bands[band-1]), C.GF_Read, dst) })
}

func (d *dataset) ReadMask(band int, dst core.Block) error {
	return d.host.call(func() bool { return transfer(bandHandle(d.bands[band-1].MaskBand()), C.GF_Read, dst) })
}

func (d *dataset) Close() error { return d.file.Close(godal.ErrLogger(d.host.log)) }

func gdalType(t core.Type) (found C.GDALDataType) {
	withCString(t.String(), func(name *C.char) { found = C.GDALGetDataTypeByName(name) })
	return found
}

func transfer(band C.GDALRasterBandH, direction C.GDALRWFlag, b core.Block) bool {
	return C.GDALRasterIO(band, direction, C.int(b.X), C.int(b.Y), C.int(b.Width), C.int(b.Height),
		unsafe.Pointer(&b.Data[:b.Width*b.Height*b.Type.Size()][0]), C.int(b.Width), C.int(b.Height), gdalType(b.Type), 0, 0) == C.CE_None
}
