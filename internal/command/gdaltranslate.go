package command

import (
	"errors"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
)

const (
	keepsHeights = "demshep writes heights as they are; for a picture use demshep derive, or gdal_translate afterwards"
	labelFirst   = "demshep does not relabel a raster; write a VRT with that flag of gdal_translate, and give the VRT"
	editLater    = "set it on the output with gdal_edit.py"
)

// gdalTranslate lists the flags that gdalwarp lacks. Those that both have mean the same.
var gdalTranslate = program{name: "gdal_translate", flags: map[string]foreignFlag{
	"-outsize":     {values: 2, rewrite: setOutputSize},
	"-srcwin":      {values: 4, rewrite: setSourceWindow},
	"-projwin":     {values: 4, rewrite: setProjectedWindow},
	"-projwin_srs": {values: 1, option: "bbox-crs"},
	"-a_srs":       {values: 1, option: "src-crs"},
	"-a_nodata":    {values: 1, rewrite: assignNodata},

	// These ask for nothing that demshep does not do already.
	"-unscale":    {},
	"-strict":     {},
	"-not_strict": {},
	"-nogcp":      {},
	"-norat":      {},
	"-noxmp":      {},
	"-eco":        {},

	"-scale":         {refusal: keepsHeights},
	"-exponent":      {refusal: keepsHeights},
	"-expand":        {refusal: keepsHeights},
	"-colorinterp":   {refusal: keepsHeights},
	"-a_ullr":        {refusal: labelFirst},
	"-a_gt":          {refusal: labelFirst},
	"-a_scale":       {refusal: labelFirst},
	"-a_offset":      {refusal: labelFirst},
	"-mask":          {refusal: labelFirst},
	"-gcp":           {refusal: noControlPoints},
	"-a_coord_epoch": {refusal: noEpochs},
	"-mo":            {refusal: editLater},
	"-dmo":           {refusal: editLater},
	"-stats":         {refusal: "run gdalinfo -stats on the output"},
	"-approx_stats":  {refusal: "run gdalinfo -approx_stats on the output"},
	"-sds":           {refusal: "demshep takes one raster; name the subdataset as the input"},
	"-epo":           {refusal: "cells outside the input become voids; leave it out"},
}}

// A cut is what the flags of gdal_translate say of the part of the input that is wanted.
type cut struct {
	asked       bool // a flag has shown that the line is gdal_translate's
	projected   bool // -projwin
	interpolate bool // -r names another method than nearest
}

func setOutputSize(t *translation, values []string) error {
	t.cut.asked = true
	t.set("size", values...)
	return nil
}

func setSourceWindow(t *translation, values []string) error {
	t.cut.asked = true
	t.set("window", values...)
	return nil
}

// setProjectedWindow takes the upper left corner and then the lower right one.
func setProjectedWindow(t *translation, values []string) error {
	t.cut.asked = true
	t.cut.projected = true
	west, north, east, south := values[0], values[1], values[2], values[3]
	t.set("bbox", west, south, east, north)
	return nil
}

// assignNodata makes a value the mark of voids. The input's own voids stay, where gdal_translate would turn their mark
// into a height.
func assignNodata(t *translation, values []string) error {
	if strings.EqualFold(values[0], "none") {
		t.set("src-nodata", "none")
	} else {
		t.set("add-nodata", values[0])
	}
	t.set("dst-nodata", values[0])
	return nil
}

// onlyConverts tells a pasted line that keeps the grid of one input, as when it changes the format or the nodata value.
// In demshep's own spelling a job without a target grid is refused, since the grid has usually been forgotten.
func (t *translation) onlyConverts() bool {
	setsGrid := slices.ContainsFunc(t.job.Options, func(o core.Option) bool {
		return (o.Group == "grid" || o.Group == "clip") && t.has(o.Name)
	})
	return t.job.Name == "resample" && t.foreign && len(t.operands) == 2 && !setsGrid
}

// finishGDALTranslate lays the grid as gdal_translate does, along the input's own rows and columns.
func (t *translation) finishGDALTranslate() error {
	if !t.cut.asked && !t.onlyConverts() {
		return nil
	}
	if t.cut.projected && t.has("window") {
		return errors.New("gdal_translate's -projwin and -srcwin both choose the part of the input; give only one")
	}
	t.northUp = false
	switch {
	case t.has("window"):
	case t.cut.projected && !t.cut.interpolate:
		t.setFirst("window", "outer") // It then snaps to whole cells of the input.
	default:
		t.setFirst("window", "exact")
	}
	return nil
}
