package option

import "slices"

// All is the table of the options of surfaces and rasters. Each group's rows have a file of their own.
var All = recording(slices.Concat(
	gridOptions.In("grid"),
	clipOptions.In("clip"),
	surfaceOptions.In("surface"),
	fillOptions.In("fill"),
	sourceOptions.In("source"),
	mergeOptions.In("source"),
	readingOptions.In("reading"),
	terrainOptions.In("terrain"),
	outputOptions.In("output"),
	sourceMapOption.In("output"),
	runOptions.In("run"),
))

// OfSurface holds the options that count where a surface is evaluated at points, and no raster is made.
// A caller names the products of each query, so "product" is not among them.
var OfSurface = slices.Concat(All.Without("grid", "clip", "reading", "output", "product"), heightsOfPoints.In("source"))

// heightsOfPoints is --dst-crs for points, which keep their coordinates.
var heightsOfPoints = Table[Settings]{{
	Option: Option{
		Name:      "dst-crs",
		Label:     "CRS of the heights",
		Kind:      KindCRS,
		Value:     "CRS",
		FilesOnly: true,
		Help:      "give heights in the vertical part of this CRS, such as EPSG:5703 or EPSG:4979 (the points' own)",
	},
	Set: func(o *Settings, v *Value) { o.DstCRS = v.Text() },
}}
