package gdalio

// #include "native.h"
import "C"

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

type output struct {
	host      *Host
	file      *godal.Dataset
	band      C.GDALRasterBandH
	structure godal.BandStructure
	block     []byte
}

// CreateGeoTIFF implements [core.Host].
func (h *Host) CreateGeoTIFF(path string, l core.Layout, options []string) (core.Output, error) {
	log := godal.ErrLogger(h.log)
	file, err := godal.Create(godal.GTiff, path, 1, godal.DataType(gdalType(l.Type)), l.Width, l.Height, godal.CreationOption(options...), log)
	if err != nil {
		return nil, err
	}
	band := file.Bands()[0]
	o := &output{host: h, file: file, band: bandHandle(band), structure: band.Structure()}
	err = file.SetGeoTransform(l.GeoTransform, log)
	if !l.Undeclared {
		err = errors.Join(err, band.SetNoData(l.Nodata, log))
	}
	if l.CRS != "" {
		withCString(l.CRS, func(wkt *C.char) {
			err = errors.Join(err, h.call(func() bool { return C.native_set_crs(datasetHandle(file), wkt, C.double(l.Epoch)) != 0 }))
		})
	}
	if l.Description != "" {
		err = errors.Join(err, band.SetDescription(l.Description, log))
	}
	for _, key := range slices.Sorted(maps.Keys(l.Metadata)) {
		err = errors.Join(err, file.SetMetadata(key, l.Metadata[key], log))
	}
	if l.Unit != "" {
		withCString(l.Unit, func(unit *C.char) {
			err = errors.Join(err, h.call(func() bool { return C.GDALSetRasterUnitType(o.band, unit) == C.CE_None }))
		})
	}
	if err != nil {
		return nil, errors.Join(err, o.Close())
	}
	return o, nil
}

// Write hands whole blocks straight to the driver, which spares GDAL's cache a copy of each.
func (o *output) Write(tile core.Block) error {
	s := o.structure
	whole := func(start, length, block, side int) bool {
		return start%block == 0 && (length%block == 0 || start+length == side)
	}
	if !whole(tile.X, tile.Width, s.BlockSizeX, s.SizeX) || !whole(tile.Y, tile.Height, s.BlockSizeY, s.SizeY) {
		return o.host.call(func() bool { return transfer(o.band, C.GF_Write, tile) })
	}
	size := tile.Type.Size()
	if o.block == nil {
		o.block = make([]byte, s.BlockSizeX*s.BlockSizeY*size)
	}
	return o.host.call(func() bool {
		for y := 0; y < tile.Height; y += s.BlockSizeY {
			for x := 0; x < tile.Width; x += s.BlockSizeX {
				width, height := min(s.BlockSizeX, tile.Width-x), min(s.BlockSizeY, tile.Height-y)
				if width < s.BlockSizeX || height < s.BlockSizeY {
					clear(o.block)
				}
				for j := range height {
					copy(o.block[j*s.BlockSizeX*size:], tile.Data[((y+j)*tile.Width+x)*size:][:width*size])
				}
				if C.GDALWriteBlock(o.band, C.int((tile.X+x)/s.BlockSizeX), C.int((tile.Y+y)/s.BlockSizeY), unsafe.Pointer(&o.block[0])) != C.CE_None {
					return false
				}
			}
		}
		return true
	})
}

func (o *output) Close() error { return o.file.Close(godal.ErrLogger(o.host.log)) }

// Copy implements [core.Host].
func (h *Host) Copy(ctx context.Context, src, dst, driver string, options []string, progress func(done float64)) error {
	source, _, err := h.open(src)
	if err != nil {
		return err
	}
	defer source.Close()
	names, list := cStrings(driver, dst), cStrings(options...)
	defer C.CSLDestroy(names)
	defer C.CSLDestroy(list)
	shared, result := new(C.native_progress), make(chan error)
	go func() {
		result <- h.call(func() bool {
			copied := C.native_copy(C.GDALGetDriverByName(*names), unsafe.Slice(names, 2)[1], datasetHandle(source), list, shared)
			if copied != nil {
				C.GDALClose(copied)
			}
			return copied != nil
		})
	}()
	ticker := time.NewTicker(50 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case err := <-result:
			if err == nil {
				progress(1)
			}
			return err
		case <-ticker.C:
			progress(float64(atomic.LoadInt32((*int32)(&shared.done))) / 1e6)
			if ctx.Err() != nil {
				atomic.StoreInt32((*int32)(&shared.stop), 1)
			}
		}
	}
}
