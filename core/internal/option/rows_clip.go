package option

// clipOptions name the polygons outside which the output is void.
var clipOptions = Table[Settings]{
	{
		Option: Option{
			Name:  "cutline",
			Label: "Clip to polygons",
			Kind:  KindPolygons,
			Value: "POLYGONS",
			Help:  "void the cells whose centres lie outside these polygons: a vector file, GeoJSON or WKT",
		},
		Set: func(o *Settings, v *Value) { o.Cutline.Name = v.Text() },
	},
	{
		Option: Option{
			Name:  "cutline-layer",
			Label: "Layer of the clipping polygons",
			Kind:  KindText,
			Value: "NAME",
			Help:  "the cutline's layer, if its file has several",
		},
		Set: func(o *Settings, v *Value) { o.Cutline.Layer = v.Text() },
	},
	{
		Option: Option{
			Name:  "cutline-where",
			Label: "Condition on the clipping polygons",
			Kind:  KindText,
			Value: "SQL",
			Help:  "take only the polygons that meet a condition, such as name='Ebro'",
		},
		Set: func(o *Settings, v *Value) { o.Cutline.Where = v.Text() },
	},
	{
		Option: Option{
			Name:  "cutline-crs",
			Label: "CRS of the clipping polygons",
			Kind:  KindCRS,
			Value: "CRS",
			Help:  "the cutline's CRS, in place of its file's; without either it is the input's",
		},
		Set: func(o *Settings, v *Value) { o.Cutline.CRS = v.Text() },
	},
	{
		Option: Option{
			Name:    "cutline-all-touched",
			Label:   "Keep every cell that the polygons touch",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "keep every cell that the polygons touch, not only those whose centres lie inside",
		},
		Set: func(o *Settings, v *Value) { o.Cutline.AllTouched = v.Boolean() },
	},
}
