package option

import "fmt"

// A hillshade's light comes from where gdaldem's does, in degrees.
const (
	defaultAzimuth  = 315
	defaultAltitude = 45
)

// terrainOptions choose a product of the surface's derivatives, and its conventions.
var terrainOptions = Table[Settings]{
	{
		Option: Option{
			Name:    "product",
			Label:   "What to compute",
			Kind:    KindChoice,
			Value:   "NAME",
			Choices: productNames,
			Help:    "what to compute",
		},
		Set: func(o *Settings, v *Value) { o.product = Product(v.Choice()) },
	},
	{
		Option: Option{
			Name:    "slope-unit",
			Label:   "Unit of slope",
			Kind:    KindChoice,
			Value:   "UNIT",
			Choices: []string{"degrees", "percent"},
			Default: "degrees",
			Help:    "unit of slope",
		},
		Set: func(o *Settings, v *Value) { o.Percent = v.Choice() == "percent" },
	},
	{
		Option: Option{
			Name:    "azimuth",
			Label:   "Direction of the light",
			Kind:    KindNumber,
			Value:   "DEGREES",
			Default: fmt.Sprint(defaultAzimuth),
			Help:    "where the hillshade's light comes from, clockwise from north",
		},
		Set: func(o *Settings, v *Value) { o.azimuth = &v.Numbers(1, 1)[0] },
	},
	{
		Option: Option{
			Name:    "altitude",
			Label:   "Angle of the light above the horizon",
			Kind:    KindNumber,
			Value:   "DEGREES",
			Default: fmt.Sprint(defaultAltitude),
			Help:    "height of the hillshade's light above the horizon",
		},
		Set: func(o *Settings, v *Value) {
			o.altitude = &v.Numbers(1, 1)[0]
			v.Require(*o.altitude >= 0 && *o.altitude <= 90, "an angle from 0 to 90")
		},
	},
	{
		Option: Option{
			Name:  "z-factor",
			Label: "Horizontal units in one unit of height",
			Kind:  KindNumber,
			Value: "Z",
			Help: "horizontal units (metres on a geographic CRS) in one unit of height, in place of what the " +
				"input says",
		},
		Set: func(o *Settings, v *Value) { o.ZFactor = v.Positive(1, 1)[0] },
	},
}
