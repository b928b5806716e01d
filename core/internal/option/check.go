package option

import "github.com/demshep/demshep/core/internal/job"

// Check refuses options that contradict each other, whatever the data.
func (o Settings) Check() error {
	for _, check := range []func() error{o.checkGrid, o.checkWindow, o.checkCutline, o.checkSurface, o.checkFill} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// CheckTarget is Check for a job that makes a raster. It also refuses a job that would only copy its input.
func (o Settings) CheckTarget() error {
	if o.Settled == nil && !o.changesGrid() && !o.changesValues() {
		return usage("no target grid is given; add --factor, --resolution, --size or --like")
	}
	return o.Check()
}

// changesGrid tells whether the target grid may differ from the first input's.
func (o Settings) changesGrid() bool {
	hasExtent := o.BBox != nil || o.Window != Window{}
	return len(o.scales()) > 0 || hasExtent || o.DstCRS != "" || o.SrcCRS != "" || len(o.MoreInputs) > 0
}

// changesValues tells whether the output may differ from the input even on the input's own grid.
func (o Settings) changesValues() bool {
	return o.Product() != Height || o.Cutline.Name != "" || o.Noise > 0 || o.Fill.Voids
}

// hasLike tells whether a whole grid was given, as a file or as a value.
func (o Settings) hasLike() bool { return o.Like != nil || o.LikePath != "" }

// HasResolution tells whether --resolution was given.
func (o Settings) HasResolution() bool { return o.Resolution.X.Value != 0 || o.Square }

// scales names the options given that each fix the target's cell size.
func (o Settings) scales() []string {
	var given []string
	if o.Factor != 0 {
		given = append(given, "--factor")
	}
	if o.HasResolution() {
		given = append(given, "--resolution")
	}
	if o.Size != (Pair[Count]{}) {
		given = append(given, "--size")
	}
	if o.hasLike() {
		given = append(given, "--like")
	}
	return given
}

func (o Settings) checkGrid() error {
	scales := o.scales()
	switch {
	case len(scales) > 1:
		return usage("%s and %s both set the cell size; give only one", scales[0], scales[1])
	case o.hasLike() && (o.BBox != nil || o.DstCRS != "" || o.Aligned):
		return usage("--like sets the whole grid; leave out --bbox, --dst-crs and --target-aligned-pixels")
	case o.BBoxCRS != "" && o.BBox == nil:
		return usage("--bbox-crs names the CRS of --bbox; give that too")
	case o.Aligned && !o.HasResolution() && o.Factor == 0:
		return usage("--target-aligned-pixels needs a cell size to align to; add --resolution")
	}
	return nil
}

func (o Settings) checkCutline() error {
	switch {
	case o.Cutline.Name == "" && o.Cutline != Cutline{}:
		return usage("--crop-to-cutline and the options that start with --cutline- need a --cutline; give one")
	case o.Cutline.Crop && (o.BBox != nil || o.hasLike()):
		return usage("--crop-to-cutline sets the extent; leave out --bbox and --like")
	}
	return nil
}

func (o Settings) checkSurface() error {
	switch {
	case o.Method == Adaptive && (o.Degree != Pair[int]{} || o.Power != 0):
		return usage("--degree and --power do not apply to --method adaptive, which was trained for one operator; " +
			"leave them out, or choose another method")
	case o.Noise > 0 && o.Method != Adaptive:
		return usage("--noise needs --method adaptive, since the other methods keep every height; " +
			"leave out --method or --noise")
	case o.Noise > 0 && o.Cells != Auto:
		return usage("--noise changes each cell's height, and --cells point and --cells mean keep it; " +
			"leave out --cells or --noise")
	case o.Noise > 0 && o.NoOvershoot:
		return usage("--noise changes each cell's height, and --no-overshoot keeps it; " +
			"leave out --no-overshoot, since water stays flat without it")
	case o.Cells == Means && o.NoOvershoot:
		return usage("--cells mean and --no-overshoot exclude each other: a summit cell can have its mean " +
			"only if the surface rises above it; choose one")
	}
	return nil
}

func usage(format string, args ...any) error { return job.Errorf(job.CodeUsage, format, args...) }
