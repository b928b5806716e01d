package gdalio

// #include "native.h"
import "C"

import (
	"cmp"
	"errors"
	"runtime"
	"unsafe"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

type dataset struct {
	host  *Host
	file  *godal.Dataset
	bands []godal.Band
	fault string

	name       string
	hasOptions bool
	shared     *sharedBand // It is set once the dataset is shared, and then serves Read.
}

// Open implements [core.Host].
func (h *Host) Open(name string) (core.Dataset, error) { return h.OpenWith(name, nil) }

// OpenWith is Open with GDAL's open options, as KEY=VALUE.
func (h *Host) OpenWith(name string, options []string) (core.Dataset, error) {
	file, fault, err := h.open(name, options...)
	if err != nil {
		return nil, err
	}
	return &dataset{
		host:       h,
		file:       file,
		bands:      file.Bands(),
		fault:      fault,
		name:       name,
		hasOptions: len(options) > 0,
	}, nil
}

// open returns an error that GDAL gets over, such as a damaged .prj, as a fault.
func (h *Host) open(name string, options ...string) (_ *godal.Dataset, fault string, _ error) {
	var failures []string
	remember := func(category godal.ErrorCategory, code int, message string) error {
		if h.log(category, code, message) != nil {
			failures = append(failures, message)
		}
		return nil
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	C.native_quiet_hdf5()
	file, err := godal.Open(name,
		godal.RasterOnly(), godal.SiblingFiles(), godal.DriverOpenOption(options...), godal.ErrLogger(remember))
	fault = cmp.Or(failures...)
	if err != nil || datasetHandle(file) == nil {
		return nil, "", errors.New(cmp.Or(fault, errUnexplained.Error()))
	}
	return file, fault, nil
}

// List names the files in a folder of GDAL's, such as an archive, and in those below it.
func (h *Host) List(folder string) (names []string, err error) {
	var texts cTexts
	defer texts.free()
	err = h.call(func() bool {
		names = takeStrings(C.VSIReadDirRecursive(texts.one(folder)))
		return true
	})
	return names, err
}

func (d *dataset) Read(band int, dst core.Block) error {
	if d.shared != nil {
		return d.shared.read(dst)
	}
	return d.host.call(func() bool { return transfer(bandHandle(d.bands[band-1]), C.GF_Read, dst) })
}

func (d *dataset) ReadMask(band int, dst core.Block) error {
	return d.host.call(func() bool { return transfer(bandHandle(d.bands[band-1].MaskBand()), C.GF_Read, dst) })
}

func (d *dataset) Close() error {
	if d.shared != nil {
		d.shared.close()
		d.shared = nil
	}
	return d.file.Close(godal.ErrLogger(d.host.log))
}

func gdalType(t core.Type) C.GDALDataType {
	var texts cTexts
	defer texts.free()
	return C.GDALGetDataTypeByName(texts.one(t.String()))
}

// transfer reads or writes the cells of a block.
func transfer(band C.GDALRasterBandH, direction C.GDALRWFlag, b core.Block) bool {
	cells := unsafe.Pointer(&b.Data[:b.Width*b.Height*b.Type.Size()][0])
	x, y := C.int(b.X), C.int(b.Y)
	width, height := C.int(b.Width), C.int(b.Height)
	const packed = 0 // GDAL then works out the distances between cells and between rows.
	kind := gdalType(b.Type)
	status := C.GDALRasterIO(band, direction, x, y, width, height, cells, width, height, kind, packed, packed)
	return status == C.CE_None
}
