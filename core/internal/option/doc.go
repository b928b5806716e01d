// Package option holds every setting of a surface or a raster: its name, help
// and parsing in one table, and the checks between settings. Other jobs build
// their own tables from the same parts.
package option
