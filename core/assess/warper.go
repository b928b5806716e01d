package assess

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/demshep/demshep/core"
)

// warpedVRT is what "gdalwarp -of VRT" writes, for one window as one block and
// with fine cells as the map's unit. Any host can open it, so GDAL's own warper
// runs with no more than [core.Host] offers. The scales are stated because GDAL
// would guess them from the window, and widen its kernel for a thin one.
const warpedVRT = `<VRTDataset rasterXSize="%[1]d" rasterYSize="%[2]d" subClass="VRTWarpedDataset">
  <VRTRasterBand dataType="%[3]s" band="1" subClass="VRTWarpedRasterBand"/>
  <BlockXSize>%[1]d</BlockXSize>
  <BlockYSize>%[2]d</BlockYSize>
  <GDALWarpOptions>
    <ResampleAlg>%[4]s</ResampleAlg>
    <WorkingDataType>%[3]s</WorkingDataType>
    <Option name="INIT_DEST">nan</Option>
    <Option name="NUM_THREADS">%[5]d</Option>
    <Option name="XSCALE">%[6]d</Option>
    <Option name="YSCALE">%[6]d</Option>
    <SourceDataset relativeToVRT="1">%[7]s</SourceDataset>
    <Transformer><ApproxTransformer><MaxError>0.125</MaxError><BaseTransformer><GenImgProjTransformer>
      <SrcGeoTransform>%[8]g,%[6]d,0,%[8]g,0,%[6]d</SrcGeoTransform>
      <DstGeoTransform>%[9]d,1,0,%[10]d,0,1</DstGeoTransform>
    </GenImgProjTransformer></BaseTransformer></ApproxTransformer></Transformer>
    <BandList><BandMapping src="1" dst="1">%[11]s</BandMapping></BandList>
  </GDALWarpOptions>
</VRTDataset>
`

// warper returns one of gdalwarp's methods, by its name in a VRT.
func warper(algorithm string) func(t *roundTrip) (heights, error) {
	return func(t *roundTrip) (heights, error) {
		c, nodata := t.coarse, ""
		if c.voids { // without it GDAL takes its faster path
			nodata = "<SrcNoDataReal>nan</SrcNoDataReal>"
		}
		path := filepath.Join(filepath.Dir(c.path), "window.vrt")
		return func(w core.Window, dst []float64) error {
			text := fmt.Appendf(nil, warpedVRT, w.Width, w.Height, c.layout.Type, algorithm, t.options.shared.Threads(),
				c.factor, filepath.Base(c.path), c.shift, w.X, w.Y, nodata)
			if err := os.WriteFile(path, text, 0o666); err != nil {
				return scratchFailure(err)
			}
			window, err := t.host.Open(path)
			if err == nil {
				defer window.Close()
				err = window.Read(1, core.Float64Block(core.Window{Width: w.Width, Height: w.Height}, dst[:cells(w)]))
			}
			if err != nil {
				return fmt.Errorf("GDAL's %s resampling failed (%w); check that this GDAL has its VRT driver", algorithm, err)
			}
			return nil
		}, nil
	}
}
