package gdalio

// #include "native.h"
import "C"

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"unsafe"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

// An output is a one-band GeoTIFF that is being written.
type output struct {
	host      *Host
	file      *godal.Dataset
	band      C.GDALRasterBandH
	structure godal.BandStructure
	block     []byte // room for one of the file's blocks
}

// CreateGeoTIFF implements [core.Host].
func (h *Host) CreateGeoTIFF(path string, l core.Layout, options []string) (core.Output, error) {
	cellType := godal.DataType(gdalType(l.Type))
	file, err := godal.Create(godal.GTiff, path, 1, cellType, l.Width, l.Height,
		godal.CreationOption(options...), godal.ErrLogger(h.log))
	if err != nil {
		return nil, err
	}
	band := file.Bands()[0]
	o := &output{host: h, file: file, band: bandHandle(band), structure: band.Structure()}
	if err := o.record(l); err != nil {
		return nil, errors.Join(err, o.Close())
	}
	return o, nil
}

// record gives the file all that the layout says besides its size and type.
func (o *output) record(l core.Layout) error {
	var texts cTexts
	defer texts.free()
	log := godal.ErrLogger(o.host.log)
	band := o.file.Bands()[0]
	failures := []error{o.file.SetGeoTransform(l.GeoTransform, log)}
	if !l.Undeclared {
		failures = append(failures, band.SetNoData(l.Nodata, log))
	}
	if l.CRS != "" {
		failures = append(failures, o.host.call(func() bool {
			return C.native_set_crs(datasetHandle(o.file), texts.one(l.CRS), C.double(l.Epoch)) != 0
		}))
	}
	if l.Description != "" {
		failures = append(failures, band.SetDescription(l.Description, log))
	}
	for _, key := range slices.Sorted(maps.Keys(l.Metadata)) {
		failures = append(failures, o.file.SetMetadata(key, l.Metadata[key], log))
	}
	if l.Unit != "" {
		failures = append(failures, o.host.call(func() bool {
			return C.GDALSetRasterUnitType(o.band, texts.one(l.Unit)) == C.CE_None
		}))
	}
	return errors.Join(failures...)
}

// Write hands whole blocks straight to the driver, which spares GDAL's cache a copy of each.
func (o *output) Write(tile core.Block) error {
	s := o.structure
	wholeAcross := coversWholeBlocks(tile.X, tile.Width, s.BlockSizeX, s.SizeX)
	wholeDown := coversWholeBlocks(tile.Y, tile.Height, s.BlockSizeY, s.SizeY)
	return o.host.call(func() bool {
		if !wholeAcross || !wholeDown {
			// A row of blocks leaves GDAL's cache as soon as it is complete, and is compressed beside the next.
			completesRow := tile.X+tile.Width == s.SizeX && (tile.Y+tile.Height)%s.BlockSizeY == 0
			return transfer(o.band, C.GF_Write, tile) && (!completesRow || C.GDALFlushRasterCache(o.band) == C.CE_None)
		}
		for y := 0; y < tile.Height; y += s.BlockSizeY {
			for x := 0; x < tile.Width; x += s.BlockSizeX {
				if !o.writeBlock(tile, x, y) {
					return false
				}
			}
		}
		return true
	})
}

// coversWholeBlocks tells whether a run of cells along one axis starts and ends where blocks do, or the raster does.
func coversWholeBlocks(start, length, blockSide, rasterSide int) bool {
	return start%blockSide == 0 && (length%blockSide == 0 || start+length == rasterSide)
}

// writeBlock writes the block whose first cell is at (x, y) within a tile.
func (o *output) writeBlock(tile core.Block, x, y int) bool {
	blockWidth, blockHeight := o.structure.BlockSizeX, o.structure.BlockSizeY
	cellSize := tile.Type.Size()
	if o.block == nil {
		o.block = make([]byte, blockWidth*blockHeight*cellSize)
	}
	width := min(blockWidth, tile.Width-x)
	height := min(blockHeight, tile.Height-y)
	if width < blockWidth || height < blockHeight {
		clear(o.block)
	}
	for row := range height {
		start := ((y+row)*tile.Width + x) * cellSize
		copy(o.block[row*blockWidth*cellSize:], tile.Data[start:start+width*cellSize])
	}
	blockColumn := C.int((tile.X + x) / blockWidth)
	blockRow := C.int((tile.Y + y) / blockHeight)
	return C.GDALWriteBlock(o.band, blockColumn, blockRow, unsafe.Pointer(&o.block[0])) == C.CE_None
}

// Close goes past godal, which drops the status in which newer GDALs report a failed write.
func (o *output) Close() error {
	file := datasetHandle(o.file)
	if file == nil {
		return errors.New("the file is closed already")
	}
	*o.file = godal.Dataset{}
	flushed := o.host.call(func() bool { return C.native_flush(file) != 0 })
	return cmp.Or(flushed, o.host.closeFile(file))
}
