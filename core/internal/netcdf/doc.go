// Package netcdf tells how long a classic netCDF file should be. The netCDF
// library reads zeros past the end of one that was cut short, and says nothing.
package netcdf
