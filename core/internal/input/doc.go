// Package input opens raster files through a host: it picks the band, looks into
// archives, and refuses files that GDAL would misread in silence.
package input
