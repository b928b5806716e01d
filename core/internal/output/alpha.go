package output

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// Hosts write GeoTIFFs of one band. So a raster with an alpha band is written as two of them, which a VRT joins
// for the copy into the output's format.

// opaque returns the alpha of a valid cell. It is what gdalwarp -dstalpha writes.
func (f *RasterFile) opaque() float64 {
	cells := f.Layout.Type
	if narrow, isNarrow := narrowingOf(f.Format, f.given(), cells); isNarrow && !narrow.halfFloats {
		return narrow.high
	}
	if cells == raster.UInt16 || cells == raster.Int16 {
		_, high := raster.Range(cells)
		return high
	}
	return math.MaxUint8
}

func (f *RasterFile) alphaPath() string { return f.staging.Scratch("alpha.tif") }

// withAlpha returns an output that writes the working file of the alpha band beside that of the cells.
func (f *RasterFile) withAlpha(cells raster.Output, options creation) (raster.Output, error) {
	layout := raster.Layout{Grid: f.Layout.Grid, Type: f.Layout.Type, Undeclared: true}
	alpha, err := f.staging.batch.Host.CreateGeoTIFF(f.alphaPath(), layout, options)
	if err != nil {
		return nil, errors.Join(err, cells.Close())
	}
	return &alphaOutput{cells: cells, alpha: alpha, nodata: f.Layout.Nodata, opaque: f.opaque()}, nil
}

// An alphaOutput writes each tile to one file, and where the tile is valid to another.
type alphaOutput struct {
	cells, alpha   raster.Output
	nodata, opaque float64

	values []float64
	stored []byte
}

func (o *alphaOutput) Write(tile raster.Block) error {
	o.values = widen(o.values, tile)
	for i, value := range o.values {
		if isVoid(value, o.nodata) {
			o.values[i] = 0
		} else {
			o.values[i] = o.opaque
		}
	}
	o.stored = raster.Sized(o.stored, len(o.values)*tile.Type.Size())
	alpha := raster.Block{Window: tile.Window, Type: tile.Type, Data: o.stored}
	raster.Copy(alpha.Array(), raster.BlockOf(raster.Rect(tile.Window), o.values).Array())
	if err := o.alpha.Write(alpha); err != nil {
		return err
	}
	return o.cells.Write(tile)
}

func (o *alphaOutput) Close() error { return cmp.Or(o.cells.Close(), o.alpha.Close()) }

// These types are the part of GDAL's VRT format that joins the two working files.
type (
	vrtDataset struct {
		XMLName      xml.Name `xml:"VRTDataset"`
		Width        int      `xml:"rasterXSize,attr"`
		Height       int      `xml:"rasterYSize,attr"`
		SRS          *vrtCRS
		GeoTransform string    `xml:",omitempty"`
		Metadata     []vrtItem `xml:"Metadata>MDI"`
		Bands        []vrtBand `xml:"VRTRasterBand"`
	}
	vrtCRS struct {
		WKT   string  `xml:",chardata"`
		Epoch float64 `xml:"coordinateEpoch,attr,omitempty"`
	}
	vrtItem struct {
		Key   string `xml:"key,attr"`
		Value string `xml:",chardata"`
	}
	vrtBand struct {
		Type        string `xml:"dataType,attr"`
		ColorInterp string
		Description string  `xml:",omitempty"`
		UnitType    string  `xml:",omitempty"`
		NoDataValue string  `xml:",omitempty"`
		File        vrtFile `xml:"SimpleSource>SourceFilename"`
	}
	vrtFile struct {
		Name     string `xml:",chardata"`
		Relative int    `xml:"relativeToVRT,attr"`
	}
)

// joinAlpha checks the working file of the alpha band, and writes the VRT of both bands.
func (f *RasterFile) joinAlpha() error {
	if err := checkWrittenTIFF(f.alphaPath(), false); err != nil {
		return err
	}
	layout := f.Layout
	cells := vrtBand{
		Type:        layout.Type.String(),
		ColorInterp: "Gray",
		Description: layout.Description,
		UnitType:    layout.Unit,
		File:        vrtFile{Name: filepath.Base(f.workingPath()), Relative: 1},
	}
	if !layout.Undeclared {
		cells.NoDataValue = strings.ToLower(fmt.Sprint(layout.Nodata))
	}
	alpha := vrtBand{
		Type:        layout.Type.String(),
		ColorInterp: "Alpha",
		File:        vrtFile{Name: filepath.Base(f.alphaPath()), Relative: 1},
	}
	joined := vrtDataset{Width: layout.Width, Height: layout.Height, Bands: []vrtBand{cells, alpha}}
	if raster.Georeferenced(layout.Grid) {
		g := layout.GeoTransform
		joined.GeoTransform = fmt.Sprintf("%v, %v, %v, %v, %v, %v", g[0], g[1], g[2], g[3], g[4], g[5])
	}
	if layout.CRS != "" {
		joined.SRS = &vrtCRS{WKT: layout.CRS, Epoch: layout.Epoch}
	}
	for _, key := range slices.Sorted(maps.Keys(layout.Metadata)) {
		joined.Metadata = append(joined.Metadata, vrtItem{Key: key, Value: layout.Metadata[key]})
	}
	content, err := xml.Marshal(joined)
	if err != nil {
		return err
	}
	return os.WriteFile(f.copySource(), content, 0o666)
}
