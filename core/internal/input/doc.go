// Package input opens raster files through a host: it picks the band, looks into archives and behind VRTs, and
// refuses files that GDAL would misread in silence. All of it starts at [Opener.Open].
package input
