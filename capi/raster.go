package main

// #include "bridge.h"
import "C"

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
)

func gridOf(g *C.demshep_grid) core.Grid {
	grid := core.Grid{Width: int(g.width), Height: int(g.height), CRS: C.GoString(g.crs)}
	for i, v := range g.geotransform {
		grid.GeoTransform[i] = float64(v)
	}
	return grid
}

func infoOf(r *C.demshep_raster) core.Info {
	info := core.Info{
		Name:     C.GoString(r.name),
		Grid:     gridOf(&r.grid),
		Metadata: map[string]string{},
		Band: core.Band{
			Type:        core.Type(r._type),
			Scale:       float64(r.scale),
			Offset:      float64(r.offset),
			Unit:        C.GoString(r.unit),
			Description: C.GoString(r.description),
		},
	}
	if r.has_nodata != 0 {
		info.Nodata = new(float64(r.nodata))
	}
	for _, item := range textList(r.metadata) {
		key, value, _ := strings.Cut(item, "=")
		info.Metadata[key] = value
	}
	return info
}

// raster describes a raster to C, with strings that last as long as the arena.
func (a *arena) raster(info core.Info) C.demshep_raster {
	var metadata []string
	for key, value := range info.Metadata {
		metadata = append(metadata, key+"="+value)
	}
	slices.Sort(metadata)
	r := C.demshep_raster{
		grid: C.demshep_grid{
			width:  C.int64_t(info.Width),
			height: C.int64_t(info.Height),
			crs:    a.text(info.CRS),
		},
		_type:       C.demshep_type(info.Type),
		scale:       C.double(info.Scale),
		offset:      C.double(info.Offset),
		unit:        a.text(info.Unit),
		name:        a.text(info.Name),
		description: a.text(info.Description),
		metadata:    a.list(metadata),
	}
	copyDoubles(r.grid.geotransform[:], info.GeoTransform[:])
	if info.Nodata != nil {
		r.has_nodata = 1
		r.nodata = C.double(*info.Nodata)
	}
	return r
}

func copyDoubles(dst []C.double, src []float64) {
	for i, v := range src {
		dst[i] = C.double(v)
	}
}
