package option

// Merge says how inputs that overlap become one surface.
type Merge struct {
	FinestOnTop bool
	Blend       Length
	SourceMap   string // It names the raster that tells each cell's input.
}

// Blends tells whether a blend distance was given.
func (m Merge) Blends() bool { return m.Blend.Value > 0 }

// mergeOptions say how inputs that overlap are laid over each other.
var mergeOptions = Table[Settings]{
	{
		Option: Option{
			Name:      "on-top",
			Label:     "Input that lies on top",
			Kind:      KindChoice,
			Value:     "WHICH",
			Choices:   []string{"last", "finest"},
			Default:   "last",
			FilesOnly: true,
			Help:      "which input lies on top where they overlap; finest also takes the default grid and CRS from it",
		},
		Set: func(o *Settings, v *Value) { o.Merge.FinestOnTop = v.Choice() == "finest" },
	},
	{
		Option: Option{
			Name:      "blend",
			Label:     "Blend distance",
			Kind:      KindLength,
			Value:     "DISTANCE",
			FilesOnly: true,
			Help: "spread the step at the rim of an upper survey over this distance, such as 200m, into the one " +
				"below; the upper survey keeps its heights",
		},
		Set: func(o *Settings, v *Value) { o.Merge.Blend = v.Lengths(1, 1)[0] },
	},
}

// sourceMapOption is for the jobs that write a raster from several.
var sourceMapOption = Table[Settings]{
	{
		Option: Option{
			Name:      "source-map",
			Label:     "Source of each cell",
			Kind:      KindOutput,
			Value:     "RASTER",
			FilesOnly: true,
			Help:      "also write a raster with the number of the input that each cell comes from, counted from 1",
		},
		Set: func(o *Settings, v *Value) { o.Merge.SourceMap = v.FileName() },
	},
}
