package option

import (
	"strconv"
	"strings"
)

// readingOptions say how the input is read for a target grid.
var readingOptions = Table[Settings]{
	{
		Option: Option{
			Name:      "overview",
			Label:     "Overview to read",
			Kind:      KindWords,
			Value:     "LEVEL",
			Default:   "none",
			FilesOnly: true,
			Help: "read an overview, which is faster and less exact: auto, auto-N for a finer one, or a level " +
				"from 0",
		},
		Set: func(o *Settings, v *Value) { o.Overview = v.overview() },
	},
	{
		Option: Option{
			Name:  "operation",
			Label: "Coordinate operation",
			Kind:  KindText,
			Value: "PIPELINE",
			Help:  "the PROJ operation from the input's CRS to the output's, in place of PROJ's choice",
		},
		Set: func(o *Settings, v *Value) { o.Operation = v.Text() },
	},
}

// overview reads the words of gdalwarp's -ovr.
func (v *Value) overview() Overview {
	word := strings.ToLower(strings.TrimSpace(v.Raw))
	if word == "none" || word == "auto" {
		return Overview{Automatic: word == "auto"}
	}
	digits, automatic := strings.CutPrefix(word, "auto-")
	level, err := strconv.ParseUint(digits, 10, 8)
	v.Require(err == nil, "none, auto, auto-N or a level from 0")
	if !automatic {
		level++ // GDAL counts overviews from 0, and [Overview] from 1.
	}
	return Overview{Automatic: automatic, Level: int(level)}
}
