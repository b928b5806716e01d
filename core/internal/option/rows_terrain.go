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
			Name:    "trigonometric",
			Label:   "Count aspect anticlockwise from east",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "count aspect anticlockwise from east, not clockwise from north",
		},
		Set: func(o *Settings, v *Value) { o.Aspect.Trigonometric = v.Boolean() },
	},
	{
		Option: Option{
			Name:    "zero-for-flat",
			Label:   "Give flat ground the aspect 0",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "give flat ground the aspect 0, not a void",
		},
		Set: func(o *Settings, v *Value) { o.Aspect.ZeroForFlat = v.Boolean() },
	},
	{
		Option: Option{
			Name:    "shading",
			Label:   "Kind of hillshade",
			Kind:    KindChoice,
			Value:   "KIND",
			Choices: []string{"standard", "multidirectional", "combined", "igor"},
			Default: "standard",
			Help: "the kind of hillshade, as in gdaldem: multidirectional mixes four lights, combined also darkens " +
				"steep ground, and igor is soft enough to lie under a map",
		},
		Set: func(o *Settings, v *Value) { o.Shading = Shading(v.Index()) },
	},
	{
		Option: Option{
			Name:    "exaggeration",
			Label:   "Vertical exaggeration of the hillshade",
			Kind:    KindNumber,
			Value:   "TIMES",
			Default: "1",
			Help:    "shade the ground as if it were so many times as high; units are still converted",
		},
		Set: func(o *Settings, v *Value) { o.Exaggeration = v.Positive(1, 1)[0] },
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
