package option

// maxDegree gives patches of 6 x 6 nodes, which is what demshep_patch in the C ABI has room for.
const maxDegree = 5

// surfaceOptions say how the surface is built from the heights.
var surfaceOptions = Table[Settings]{
	{
		Option: Option{
			Name:    "method",
			Label:   "Method",
			Kind:    KindChoice,
			Value:   "NAME",
			Choices: []string{"smooth", "classic", "adaptive"},
			Default: "smooth",
			Help: "adaptive is the most accurate: it infers ridges and gullies, and removes the terraces of " +
				"whole-metre DEMs. smooth is the fastest, and infers nothing. classic is the paper's, and " +
				"shows creases",
		},
		Set: func(o *Settings, v *Value) { o.Method = Method(v.Index()) },
	},
	{
		Option: Option{
			Name:  "noise",
			Label: "Noise in the heights",
			Kind:  KindNumber,
			Value: "N",
			Help: "take out noise of about this size, in the DEM's height unit: 4 suits SRTM in metres. Plains come " +
				"out flat, while scarps and ridges stay. Leave it out for LiDAR and other clean surveys, where it " +
				"removes real detail. It implies --method adaptive, and needs no target grid",
		},
		Set: func(o *Settings, v *Value) {
			o.Noise = v.Numbers(1, 1)[0]
			v.Require(o.Noise >= 0, "a number from 0 up")
			if o.imply("method", "adaptive") {
				o.Method = Adaptive
			}
		},
	},
	{
		Option: Option{
			Name:  "degree",
			Label: "Degree of the patches",
			Kind:  KindIntegers,
			Value: "R[,S]",
			Help:  "degree of the patches in x and y, 1 to 5 (smooth: 3, classic: 2)",
		},
		Set: func(o *Settings, v *Value) { o.Degree = pairOf(v.Integers(1, 2, 1, maxDegree)) },
	},
	{
		Option: Option{
			Name:  "power",
			Label: "Power of the weights",
			Kind:  KindNumber,
			Value: "U",
			Help:  "power of the inverse distances in the weights (smooth: 2, classic: 4)",
		},
		Set: func(o *Settings, v *Value) { o.Power = v.Positive(1, 1)[0] },
	},
	{
		Option: Option{
			Name:    "cells",
			Label:   "What a cell's value stands for",
			Kind:    KindChoice,
			Value:   "KIND",
			Choices: []string{"point", "mean", "auto"},
			Default: "auto",
			Help: "what a cell's value stands for. Keep auto unless you know: point makes the surface pass " +
				"through each value, and mean makes it average to each, which is sharper on a DEM aggregated " +
				"from finer data and worse on others",
		},
		Set: func(o *Settings, v *Value) { o.Cells = []Cells{Points, Means, Auto}[v.Index()] },
	},
	{
		Option: Option{
			Name:    "no-overshoot",
			Label:   "Keep water flat and cliffs free of ripples",
			Kind:    KindSwitch,
			Default: "false",
			Help: "stay within the range of the four nodes around, so that water stays flat and cliffs do not " +
				"ring",
		},
		Set: func(o *Settings, v *Value) { o.NoOvershoot = v.Boolean() },
	},
}
