// Package points gives heights and terrain products at points, and along lines.
//
// A [Sampler] holds the rules that every interface shares: coordinates in another CRS, and the count of points that
// stay empty. [SampleFile] does the whole job, from a table of points to a copy of it with more columns, or from
// lines to their profiles. Delimited text needs no GDAL; every other format comes through a [Host].
package points
