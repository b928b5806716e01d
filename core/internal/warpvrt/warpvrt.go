// Package warpvrt decides how GDAL's own resampling methods are run beside demshep's.
//
// It writes a warped VRT, much as "gdalwarp -of VRT" does. Any host can open one, so GDAL's warper runs with no more
// than a host offers. Unlike gdalwarp's arguments, a VRT can also state a rotated target.
package warpvrt

import (
	"cmp"
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// MethodKey is the item of metadata in which the VRT names its method, for the record of an output.
const MethodKey = "DEMSHEP_GDAL_METHOD"

// algorithms has the names in a VRT of gdalwarp's methods.
var algorithms = map[string]string{
	"bilinear":    "Bilinear",
	"cubic":       "Cubic",
	"cubicspline": "CubicSpline",
	"lanczos":     "Lanczos",
}

// A Warp is a raster of floating-point heights, as one of GDAL's methods puts it on another grid.
type Warp struct {
	// Source has NaN at its voids. Its Name must not be relative. Its Nodata is nil if it has no void, since any
	// nodata value keeps GDAL from its fast kernels.
	Source    raster.Info
	Target    raster.Grid
	Method    string // as gdalwarp's -r spells it
	Operation string // PROJ's, from the source's CRS to the target's, or empty
	Threads   int    // 0 leaves it to GDAL
	OneBlock  bool   // the target is a window, which is read whole
}

// Text returns the VRT.
func (w Warp) Text() (string, error) {
	algorithm, known := algorithms[w.Method]
	if !known {
		return "", job.Errorf(job.CodeUsage, "%q is not one of GDAL's methods %s; choose one of those",
			w.Method, strings.Join(slices.Sorted(maps.Keys(algorithms)), ", "))
	}
	var vrt document
	vrt.line(`<VRTDataset rasterXSize="%d" rasterYSize="%d" subClass="VRTWarpedDataset">`,
		w.Target.Width, w.Target.Height)
	w.describe(&vrt)
	vrt.line("<GDALWarpOptions>")
	vrt.element("ResampleAlg", algorithm)
	vrt.element("WorkingDataType", w.Source.Type.String())
	w.options(&vrt)
	vrt.element("SourceDataset", w.Source.Name)
	w.transformer(&vrt)
	vrt.line(`<BandList><BandMapping src="1" dst="1">`)
	if w.Source.Nodata != nil {
		vrt.element("SrcNoDataReal", "nan")
	}
	vrt.line("</BandMapping></BandList></GDALWarpOptions></VRTDataset>")
	return vrt.String(), nil
}

// describe writes where the result lies, and what it keeps of the source.
func (w Warp) describe(vrt *document) {
	vrt.element("SRS", cmp.Or(w.Target.CRS, w.Source.CRS))
	if raster.Georeferenced(w.Target) {
		vrt.element("GeoTransform", numbers(w.Target))
	}
	metadata := map[string]string{}
	maps.Copy(metadata, w.Source.Metadata)
	metadata[MethodKey] = w.Method
	vrt.line("<Metadata>")
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		vrt.line(`<MDI key="%s">%s</MDI>`, html.EscapeString(key), html.EscapeString(metadata[key]))
	}
	vrt.line(`</Metadata><VRTRasterBand dataType="%s" band="1" subClass="VRTWarpedRasterBand">`, w.Source.Type)
	vrt.element("Description", w.Source.Description)
	vrt.element("UnitType", w.Source.Unit)
	vrt.line("</VRTRasterBand>")
	if w.OneBlock {
		vrt.line("<BlockXSize>%d</BlockXSize><BlockYSize>%d</BlockYSize>", w.Target.Width, w.Target.Height)
	}
}

func (w Warp) options(vrt *document) {
	vrt.line(`<Option name="INIT_DEST">nan</Option>`)
	if w.Threads > 0 {
		vrt.line(`<Option name="NUM_THREADS">%d</Option>`, w.Threads)
	}
	// GDAL would guess the scales from each block, and then widen its kernel for a thin one.
	from := raster.AffineOf(w.Source.Grid)
	to := raster.AffineOf(w.Target)
	if !w.reprojects() && from.Upright() && to.Upright() {
		sourceX, sourceY := from.CellSize()
		targetX, targetY := to.CellSize()
		vrt.line(`<Option name="XSCALE">%v</Option>`, sourceX/targetX)
		vrt.line(`<Option name="YSCALE">%v</Option>`, sourceY/targetY)
	}
}

func (w Warp) reprojects() bool {
	return w.Source.CRS != "" && w.Target.CRS != "" && (w.Source.CRS != w.Target.CRS || w.Operation != "")
}

// transformer writes the way from the target's cells to the source's, within gdalwarp's eighth of a cell.
func (w Warp) transformer(vrt *document) {
	vrt.line("<Transformer><ApproxTransformer><MaxError>0.125</MaxError><BaseTransformer><GenImgProjTransformer>")
	vrt.element("SrcGeoTransform", numbers(w.Source.Grid))
	vrt.element("DstGeoTransform", numbers(w.Target))
	if w.reprojects() {
		vrt.line("<ReprojectTransformer><ReprojectionTransformer>")
		vrt.element("SourceSRS", w.Source.CRS)
		vrt.element("TargetSRS", w.Target.CRS)
		vrt.line("<Options>")
		if w.Operation != "" {
			vrt.line(`<Option key="COORDINATE_OPERATION">%s</Option>`, html.EscapeString(w.Operation))
		}
		// Longitudes are taken within half a turn of the source's middle, which may lie beyond 180 degrees.
		if crs.Describe(w.Source.CRS).Turn() == 360 {
			bounds := raster.BoundsOf(w.Source.Grid)
			vrt.line(`<Option key="CENTER_LONG">%v</Option>`, (bounds.West+bounds.East)/2)
		}
		vrt.line("</Options></ReprojectionTransformer></ReprojectTransformer>")
	}
	vrt.line("</GenImgProjTransformer></BaseTransformer></ApproxTransformer></Transformer>")
}

// numbers returns a grid's geotransform with all its digits.
func numbers(grid raster.Grid) string {
	g := raster.AffineOf(grid).GeoTransform()
	return fmt.Sprintf("%v,%v,%v,%v,%v,%v", g[0], g[1], g[2], g[3], g[4], g[5])
}

// A document is XML under construction.
type document struct{ strings.Builder }

func (d *document) line(format string, values ...any) { fmt.Fprintf(d, format+"\n", values...) }

// element writes an element that holds a text, unless the text is empty.
func (d *document) element(name, text string) {
	if text != "" {
		d.line("<%s>%s</%s>", name, html.EscapeString(text), name)
	}
}
