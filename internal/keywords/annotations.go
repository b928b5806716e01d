package main

import (
	"strings"

	"github.com/demshep/demshep/core"
)

// annotations gives the Python type of each kind of value that has no choices.
var annotations = map[string]string{
	"switch":   "bool",
	"integer":  "int",
	"integers": "int | Sequence[int]",
	"number":   "float",
	"numbers":  "float | Sequence[float]",
	"length":   "float | str",
	"lengths":  "float | str | Sequence[float | str]",
	"extent":   "Sequence[float]",
	"nodata":   `float | Literal["none"]`,
	"text":     "str",
	"words":    "str | int | Sequence[str | int]",
	"pairs":    "Mapping[str, object] | Sequence[str]",
	"type":     "DTypeLike",
	"raster":   "Path",
	"output":   "Path",
	// These take objects of other packages too: a pyproj CRS, a DataArray, a GeoDataFrame.
	"crs":      "Any",
	"grid":     "Any",
	"polygons": "Any",
}

// annotationOf returns the Python type of an option's value.
func annotationOf(o core.Option) string {
	switch {
	case isProduct(o):
		return "Product | Sequence[Product]"
	case o.Kind == "choice":
		return literal(o.Choices)
	case o.Kind == "choices":
		return "str | Sequence[" + literal(o.Choices) + "]"
	case o.Kind == "raster" && o.Repeats:
		return "Inputs"
	}
	annotation, known := annotations[string(o.Kind)]
	if !known {
		panic("the kind of --" + o.Name + " has no Python type")
	}
	return annotation
}

func literal(choices []string) string { return `Literal["` + strings.Join(choices, `", "`) + `"]` }
