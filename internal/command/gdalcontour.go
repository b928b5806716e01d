package command

import (
	"slices"
	"strconv"
	"strings"
)

const (
	onlyLines       = "demshep traces lines; for polygons, resample the DEM and give that to gdal_contour -p"
	noFormatOptions = "demshep takes no options for a vector format; convert the result with ogr2ogr"
)

var gdalContour = program{name: "gdal_contour", flags: map[string]foreignFlag{
	"-i":       {values: 1, option: "interval"},
	"-off":     {values: 1, option: "offset"},
	"-fl":      {values: 1, rewrite: addLevels},
	"-a":       {values: 1, option: "field"},
	"-3d":      {option: "with-z"},
	"-b":       {values: 1, rewrite: setBand},
	"-snodata": {values: 1, option: "src-nodata"},
	"-inodata": {option: "src-nodata", fixed: "none"},
	"-f":       {values: 1, option: "format"},
	"-of":      {values: 1, option: "format"},
	"-oo":      {values: 1, option: "oo"},
	"-quiet":   {option: "quiet"},
	"--config": {values: 2, rewrite: setConfiguration},

	// These ask for nothing that changes the result.
	"--debug": {values: 1},
	"-gt":     {values: 1},

	"-p":    {refusal: onlyLines},
	"-amin": {refusal: onlyLines},
	"-amax": {refusal: onlyLines},
	"-e":    {refusal: "list the heights with --levels, as in --levels 1,10,100"},
	"-nln":  {refusal: "the layer is named as the file is; choose that name, and leave it out"},
	"-co":   {refusal: noFormatOptions},
	"-dsco": {refusal: noFormatOptions},
	"-lco":  {refusal: noFormatOptions},
}}

// countLevels returns how many words after -fl belong to it: the first, and all numbers after that.
func countLevels(words []string) int {
	count := 1
	for ; count < len(words); count++ {
		if _, err := strconv.ParseFloat(words[count], 64); err != nil {
			break
		}
	}
	return count
}

// addLevels takes -fl, which may be repeated, and may have its numbers in one quoted word.
func addLevels(t *translation, values []string) error {
	levels := strings.Fields(strings.Join(values, " "))
	earlier := slices.IndexFunc(t.words, func(word string) bool { return strings.HasPrefix(word, "--levels=") })
	if earlier < 0 {
		t.set("levels", levels...)
	} else {
		t.words[earlier] += "," + strings.Join(levels, ",")
	}
	return nil
}
