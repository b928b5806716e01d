package output

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"os"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// GDAL 3.12 and 3.13 take a raster's width for its height when they copy it to a Surfer 7 grid, so demshep writes the
// cells of that format itself.

// surferBlank marks a void. Surfer takes anything from here up for one.
const surferBlank = 1.701410009187828e+38

// A surferHeader is the start of a Surfer 7 grid: three sections, each with a tag and a size. The heights follow as
// little-endian float64, in rows from south to north.
type surferHeader struct {
	FileTag            [4]byte
	FileBytes, Version uint32

	GridTag                  [4]byte
	GridBytes, Rows, Columns uint32
	West, South              float64 // the centre of the first cell
	CellWidth, CellHeight    float64
	Lowest, Highest          float64
	Rotation, Blank          float64

	DataTag   [4]byte
	DataBytes uint32
}

// isSurferGrid tells whether [RasterFile.writeSurferGrid] can write the file.
func (f *RasterFile) isSurferGrid() bool {
	northUp := raster.AffineOf(raster.Placed(f.Layout.Grid)).NorthUp()
	return f.Format.Name == "GS7BG" && northUp && !f.Settings.DstAlpha
}

// writeSurferGrid lets GDAL write a small square grid, for the sake of the sidecar that holds the CRS, and then
// replaces that grid.
func (f *RasterFile) writeSurferGrid(ctx context.Context, path string, produce Producer, m job.Monitor) (err error) {
	square := *f
	square.Layout.Width = probeSide
	square.Layout.Height = probeSide
	if err := square.copyThroughGeoTIFF(ctx, path, square.produceRamp, job.Monitor{}); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return f.staging.Failure(err)
	}
	defer func() { err = cmp.Or(err, f.staging.Failure(file.Close())) }()
	sink := &surferSink{file: file, header: surferHeaderOf(f.Layout.Grid), nodata: f.Layout.Nodata}
	if err := produce(ctx, stagedSink{file: sink, staging: f.staging}, m); err != nil {
		return err
	}
	// Only now is the range of the heights known. Nothing has moved the file's position from its start.
	return f.staging.Failure(binary.Write(file, binary.LittleEndian, sink.header))
}

// surferHeaderOf returns the header of a north-up grid that has no heights yet.
func surferHeaderOf(grid raster.Grid) surferHeader {
	const versionBytes, gridBytes = 4, 72
	affine := raster.AffineOf(raster.Placed(grid))
	west, south := affine.Apply(0.5, float64(grid.Height)-0.5)
	return surferHeader{
		FileTag:    [4]byte([]byte("DSRB")),
		FileBytes:  versionBytes,
		Version:    1,
		GridTag:    [4]byte([]byte("GRID")),
		GridBytes:  gridBytes,
		Rows:       uint32(grid.Height),
		Columns:    uint32(grid.Width),
		West:       west,
		South:      south,
		CellWidth:  affine.XPerColumn,
		CellHeight: -affine.YPerRow,
		Lowest:     math.MaxFloat64,
		Highest:    -math.MaxFloat64,
		Blank:      surferBlank,
		DataTag:    [4]byte([]byte("DATA")),
		DataBytes:  uint32(grid.Width * grid.Height * raster.Float64.Size()),
	}
}

// A surferSink puts tiles in their places in the file, and keeps the header's range up to date.
type surferSink struct {
	file   *os.File
	header surferHeader
	nodata float64

	values []float64
	row    []byte
}

func (s *surferSink) Write(tile raster.Block) error {
	headerBytes := int64(binary.Size(s.header))
	s.values = widen(s.values, tile)
	for j := range tile.Height {
		s.row = s.row[:0]
		for _, value := range s.values[j*tile.Width:][:tile.Width] {
			if isVoid(value, s.nodata) {
				value = surferBlank
			} else {
				s.header.Lowest = min(s.header.Lowest, value)
				s.header.Highest = max(s.header.Highest, value)
			}
			s.row = binary.LittleEndian.AppendUint64(s.row, math.Float64bits(value))
		}
		rowsBelow := int64(s.header.Rows) - 1 - int64(tile.Y+j)
		cellsBefore := rowsBelow*int64(s.header.Columns) + int64(tile.X)
		if _, err := s.file.WriteAt(s.row, headerBytes+cellsBefore*int64(raster.Float64.Size())); err != nil {
			return err
		}
	}
	return nil
}
