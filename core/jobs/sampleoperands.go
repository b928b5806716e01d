package jobs

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/table"
)

// sampleFiles are the operands of sample. The output is empty if it is standard output.
type sampleFiles struct {
	tiles          []string
	points, output string
}

// sampleOperands splits IN... POINTS [OUT].
func (c call) sampleOperands(settings *sampleSettings) (sampleFiles, error) {
	names := c.Operands
	last := len(names) - 1
	withoutOutput := sampleFiles{tiles: names[:last], points: names[last]}
	if len(names) == 2 {
		return withoutOutput, nil
	}
	withOutput := sampleFiles{tiles: names[:last-1], points: names[last-1], output: names[last]}
	if c.Stdout == nil {
		if isStream(withOutput.points) || isStream(withOutput.output) {
			return sampleFiles{}, core.Errorf(core.CodeUsage,
				"the points and the output must be files; give a path for each")
		}
		return withOutput, nil
	}
	isTile, err := c.pointsAreATile(withOutput, settings)
	if isTile || err != nil {
		return withoutOutput, err
	}
	if isStream(withOutput.output) {
		withOutput.output = ""
	}
	return withOutput, nil
}

// isStream tells a name that stands for standard input or output.
func isStream(name string) bool { return name == "" || name == "-" }

// pointsAreATile tells whether the last operand but one is a tile, so that the last is the points and not the
// output. It goes by what the files hold, since a mistake would replace the points.
func (c call) pointsAreATile(files sampleFiles, settings *sampleSettings) (bool, error) {
	doubtful, last := files.points, files.output
	info, statErr := os.Stat(doubtful)
	switch {
	case isStream(doubtful) || statErr == nil && !info.Mode().IsRegular() && !info.IsDir():
		return false, nil // a pipe can be read only once
	case mosaic.NamesSeveral(doubtful):
		return true, nil
	case table.UsualName(doubtful) && !isStream(last) && !exists(last):
		return false, nil
	}
	first, isTable := c.firstRow(doubtful, settings)
	if !isTable {
		return c.isRaster(doubtful), nil
	}
	// An XYZ grid is a table of points too, and a GeoPackage may hold both.
	var firstOfLast table.Row
	lastIsTable := false
	if info, err := os.Stat(last); err == nil && info.Mode().IsRegular() {
		firstOfLast, lastIsTable = c.firstRow(last, settings)
	}
	isEarlierResult := lastIsTable && firstOfLast.X == first.X && firstOfLast.Y == first.Y
	likeTheTiles := strings.EqualFold(filepath.Ext(doubtful), filepath.Ext(files.tiles[len(files.tiles)-1]))
	lastMayBePoints := lastIsTable || likeTheTiles && (isStream(last) || exists(last))
	if isEarlierResult || !lastMayBePoints || !c.isRaster(doubtful) {
		return false, nil
	}
	if likeTheTiles && !settings.shared.Overwrite() {
		return true, nil
	}
	return false, core.Errorf(core.CodeUsage, "%s could be one more tile, with the points in %s, or the points, with "+
		"that file as the output. For the first, name an output after them (- for standard output); for the "+
		"second, delete %s or choose another name", doubtful, last, last)
}

// firstRow opens a file as the job would open its points.
func (c call) firstRow(name string, settings *sampleSettings) (first table.Row, isTable bool) {
	t, err := table.Open(c.ctx, c.host, table.Request{
		Name:     name,
		Columns:  settings.job.Columns,
		Layer:    settings.job.Layer,
		Encoding: settings.job.Encoding,
		Lines:    settings.job.Step > 0,
	})
	if err != nil {
		return table.Row{}, false
	}
	defer t.Close()
	first, err = t.Next()
	return first, err == nil
}

func (c call) isRaster(name string) bool {
	opener := &input.Opener{Host: c.host, Messages: new(job.Messages), Interrupted: c.ctx.Err}
	defer opener.Close()
	_, _, err := opener.GridOf(name)
	return err == nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
