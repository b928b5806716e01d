package gdalio

// #include "native.h"
import "C"

import (
	"cmp"
	"errors"
	"os"
	"sync/atomic"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// mostHandles bounds the files that one band keeps open, and so the blocks that are decoded at once.
	mostHandles = 16
	// A file whose blocks are larger than this many bytes has too few of them to share out.
	largestSharedBlock = 16 << 20
)

// A sharedBand reads a GeoTIFF for several goroutines at once. GDAL allows one call at a time on a dataset, and
// caches blocks for each dataset apart. So this opens the file again for each goroutine that decodes, and keeps the
// blocks in one cache of its own.
type sharedBand struct {
	host      *Host
	name      string
	structure godal.BandStructure
	cellType  core.Type
	cache     blockCache

	idle    chan *godal.Dataset
	handles atomic.Int32 // It counts the attempts to open the file.
}

// Share implements [raster.Sharer] for a GeoTIFF on disk with one band. Other drivers, and GDAL's reading of
// web addresses, have short cuts for whole windows that reading by blocks would miss.
func (d *dataset) Share() bool {
	if d.shared != nil {
		return true
	}
	file, err := os.Stat(d.name)
	if err != nil || !file.Mode().IsRegular() || d.hasOptions || len(d.bands) != 1 {
		return false
	}
	structure := d.bands[0].Structure()
	cellType := core.TypeNamed(C.GoString(C.GDALGetDataTypeName(C.GDALDataType(structure.DataType))))
	// Blocks come as they are stored, and Float16, which core reads as Float32, is stored in half the bytes.
	if int(C.GDALGetDataTypeSizeBytes(C.GDALDataType(structure.DataType))) != cellType.Size() {
		return false
	}
	blockBytes := structure.BlockSizeX * structure.BlockSizeY * cellType.Size()
	// GDAL presents one long strip of bytes as rows, which can only be decoded in order.
	if d.file.Driver().ShortName() != "GTiff" || cellType.Size() < 2 || blockBytes > largestSharedBlock {
		return false
	}
	band := &sharedBand{
		host:      d.host,
		name:      d.name,
		structure: structure,
		cellType:  cellType,
		cache:     blockCache{blockBytes: blockBytes, blocks: map[blockKey]*cachedBlock{}},
		idle:      make(chan *godal.Dataset, mostHandles),
	}
	first := band.openAnother()
	if first == nil {
		return false
	}
	band.idle <- first
	d.shared = band
	return true
}

// openAnother returns nil if there are enough handles, or if another cannot be had. The others then do its work.
func (b *sharedBand) openAnother() *godal.Dataset {
	if b.handles.Load() >= mostHandles || b.handles.Add(1) > mostHandles {
		return nil
	}
	file, _, err := b.host.open(b.name)
	if err != nil {
		return nil
	}
	// A file that has been replaced meanwhile could have blocks too large for the cache's.
	if bands := file.Bands(); len(bands) != 1 || bands[0].Structure() != b.structure {
		_ = file.Close() // It was not even read.
		return nil
	}
	return file
}

// read first decodes the blocks that nobody else has begun, and waits for the others afterwards.
// Goroutines that need the same blocks thus share the work.
func (b *sharedBand) read(dst core.Block) (err error) {
	width, height := b.structure.BlockSizeX, b.structure.BlockSizeY
	whole := raster.Rect{Width: b.structure.SizeX, Height: b.structure.SizeY}
	if w := raster.Rect(dst.Window); w.Intersect(whole) != w {
		return errors.New("the window lies outside the raster")
	}
	var awaited []*cachedBlock
	for cells := range raster.Rect(dst.Window).Blocks(width, height) {
		block, isNew, holdErr := b.cache.hold(blockKey{column: cells.X / width, row: cells.Y / height})
		if holdErr != nil {
			err = holdErr
			break
		}
		if isNew {
			b.decode(block)
		}
		select {
		case <-block.decoded:
			err = b.deliver(block, dst)
		default:
			awaited = append(awaited, block)
		}
		if err != nil {
			break
		}
	}
	for _, block := range awaited {
		<-block.decoded
		err = cmp.Or(err, b.deliver(block, dst))
	}
	return err
}

func (b *sharedBand) decode(block *cachedBlock) {
	defer close(block.decoded)
	var file *godal.Dataset
	select {
	case file = <-b.idle:
	default:
		file = b.openAnother()
	}
	if file == nil {
		file = <-b.idle
	}
	defer func() { b.idle <- file }()
	block.err = b.host.call(func() bool {
		band := C.GDALGetRasterBand(datasetHandle(file), 1)
		return C.GDALReadBlock(band, C.int(block.key.column), C.int(block.key.row), block.cells) == C.CE_None
	})
}

// deliver copies what dst needs of a decoded block, and releases the block.
func (b *sharedBand) deliver(block *cachedBlock, dst core.Block) error {
	defer b.cache.release(block)
	if block.err != nil {
		return block.err
	}
	width, height := b.structure.BlockSizeX, b.structure.BlockSizeY
	cells := raster.Array{
		Window:       core.Window{X: block.key.column * width, Y: block.key.row * height, Width: width, Height: height},
		Type:         b.cellType,
		Data:         block.cells,
		ColumnStride: b.cellType.Size(),
		RowStride:    width * b.cellType.Size(),
	}
	part := raster.Rect(cells.Window).Intersect(raster.Rect(dst.Window))
	raster.Copy(raster.Part(dst.Array(), part), raster.Part(cells, part))
	return nil
}

// close frees the cache and the handles. No read may be under way.
func (b *sharedBand) close() {
	b.cache.free()
	for len(b.idle) > 0 {
		_ = (<-b.idle).Close() // It was only read.
	}
}
