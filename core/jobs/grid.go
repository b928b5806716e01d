package jobs

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/gridding"
	"github.com/demshep/demshep/core/internal/table"
)

func gridJob() Job {
	return Job{
		Name:    "grid",
		Summary: "Make a DEM from points or contours",
		Help: `Make a DEM from survey points, soundings or contours, with a smooth surface that passes through them.

IN is a table of x, y and z with or without a header, - for standard input, or any vector file that GDAL reads,
with heights in Z or in a field. Several make one surface, and each may have its own CRS. Features without a height
are left out, and counted. The limit is 50 million points and vertices.

Without a cell size, one is chosen from the points' spacing. Cells outside their convex hull are void. Cells that
hold many points get the surface's mean.`,
		Examples: []string{
			"demshep grid survey.csv dem.tif --src-crs EPSG:25830 --resolution 2",
			"demshep grid contours.shp spot_heights.shp dem.tif --z-field ELEV",
			"demshep grid soundings.xyz sea.tif --src-crs EPSG:4326 --dst-crs utm --max-distance 500m",
			"demshep grid gps.gpkg dem.tif --noise 0.3 --check",
		},
		Options:  gridding.Options.List(),
		operands: []operand{inputsOperand, outputOperand},
		run:      runGrid,
	}
}

// A gridResult is where the raster lies, and what went into it.
type gridResult struct {
	Width        int        `json:"width"`
	Height       int        `json:"height"`
	GeoTransform [6]float64 `json:"geotransform"`
	CRS          string     `json:"crs"`
	gridding.Report
}

func runGrid(c call) (Result, error) {
	settings, err := parseGridSettings(c.Settings)
	if err != nil {
		return Result{}, err
	}
	inputs, output := c.inputsAndOutput()
	if err := c.checkGridOperands(inputs, output, settings); err != nil {
		return Result{}, err
	}
	files := gridding.Job{Inputs: inputs, Stdin: c.Stdin, Output: output, Version: core.Version}
	layout, report, err := gridding.WriteFile(c.ctx, c.host, files, settings, c.monitor)
	if err != nil {
		return Result{}, c.adviseOnRasters(inputs, err)
	}
	return Result{
		Value: gridResult{
			Width:        layout.Width,
			Height:       layout.Height,
			GeoTransform: layout.GeoTransform,
			CRS:          layout.CRS,
			Report:       report,
		},
		Text:    report.Table(),
		Summary: rasterResult(output, layout).Summary + ", from " + report.Inputs(),
	}, nil
}

// adviseOnRasters rewords the error about an input that could not be read because it is a DEM already.
func (c call) adviseOnRasters(inputs []string, err error) error {
	for _, name := range inputs {
		unreadable := core.CodeOf(err) == core.CodeInput && strings.HasPrefix(err.Error(), name+" cannot be opened")
		if unreadable && c.isRaster(name) {
			return core.Errorf(core.CodeInput, "%s is a raster, and grid takes points and lines; "+
				"use resample for another grid, or fill for its voids", name)
		}
	}
	return err
}

func parseGridSettings(given []Setting) (settings gridding.Settings, err error) {
	for _, setting := range given {
		if err := gridJob().checkOption(setting.Name); err != nil {
			return settings, err
		}
		if err := gridding.Options.Set(&settings, setting.Name, setting.Value); err != nil {
			return settings, err
		}
	}
	return settings, nil
}

// checkAreFiles refuses standard input, which only a command line has.
func checkAreFiles(inputs []string) error {
	if len(inputs) == 0 || slices.ContainsFunc(inputs, isStream) {
		return core.Errorf(core.CodeUsage, "the inputs must be files, and at least one; give a path for each")
	}
	return nil
}

// checkGridOperands refuses an output that is rather the last of the inputs. A command line holds that when its
// output was forgotten and the shell has expanded a wildcard, and --overwrite would then destroy a survey.
func (c call) checkGridOperands(inputs []string, output string, settings gridding.Settings) error {
	if c.Stdin == nil {
		return checkAreFiles(inputs)
	}
	info, err := os.Stat(output)
	alike := strings.EqualFold(filepath.Ext(output), filepath.Ext(inputs[len(inputs)-1]))
	if err != nil || !info.Mode().IsRegular() || !alike || !settings.Shared().Overwrite {
		return nil
	}
	if !table.IsText(output) && c.isRaster(output) {
		return nil
	}
	return core.Errorf(core.CodeUsage, "%s would be the output, but it looks like one more input; name the output "+
		"after the inputs. If you do mean to replace this file, delete it first", output)
}
