package grass

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/demshep/demshep/core"
)

// Find returns the path of GRASS's launcher.
func Find() (string, error) {
	path, err := exec.LookPath("grass")
	if err != nil {
		return "", core.Errorf(core.CodeInput, "--with-grass needs the program grass, which is not on PATH; "+
			"install GRASS GIS 8 (on Debian, grass-core), or leave the option out")
	}
	return path, nil
}

// A BSpline is one bicubic fit, with GRASS's default regularisation. Cell
// (i, j) of its result has its centre at x = i + 0.5, y = Height − j − 0.5.
type BSpline struct {
	Launcher      string
	Folder        string // an empty one for GRASS to work in
	Points        string // a text file with x|y|z on each line
	Step          int    // between knots
	Width, Height int
	Result        string // the Float64 GeoTIFF to write
}

// Run makes the result. It calls waiting several times a second, on the caller's goroutine.
func (b BSpline) Run(ctx context.Context, waiting func()) error {
	project := filepath.Join(b.Folder, "project")
	step := strconv.Itoa(b.Step)
	if err := b.launch(ctx, waiting, "-c", "XY", "-e", project); err != nil {
		return err
	}
	for _, module := range [][]string{
		{"g.region", "w=0", "s=0", "e=" + strconv.Itoa(b.Width), "n=" + strconv.Itoa(b.Height), "res=1"},
		{"v.in.ascii", "-z", "-t", "-b", "z=3", "input=" + b.Points, "output=nodes"},
		{"v.surf.bspline", "input=nodes", "raster_output=fine", "method=bicubic", "ew_step=" + step, "ns_step=" + step},
		{"r.out.gdal", "-c", "-m", "input=fine", "format=GTiff", "type=Float64", "output=" + b.Result},
	} {
		arguments := slices.Concat([]string{filepath.Join(project, "PERMANENT"), "--exec"}, module, []string{"--quiet"})
		if err := b.launch(ctx, waiting, arguments...); err != nil {
			return err
		}
	}
	return nil
}

func (b BSpline) launch(ctx context.Context, waiting func(), arguments ...string) error {
	command := exec.CommandContext(ctx, b.Launcher, arguments...)
	// GRASS keeps settings under the home folder, and sessions under the temporary one.
	command.Env = append(os.Environ(), "HOME="+b.Folder, "TMPDIR="+b.Folder, "GRASS_MESSAGE_FORMAT=plain")
	// Its solver's threads spin while they wait for each other, which on a busy machine turns seconds into minutes.
	command.Env = append(command.Env, "OMP_NUM_THREADS=1")
	command.WaitDelay = time.Second
	stopAsGroup(command)
	var said []byte
	finished := make(chan error, 1)
	go func() {
		var err error
		defer func() { finished <- err }()
		defer core.Recover(&err)
		said, err = command.CombinedOutput()
	}()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			waiting()
		case err := <-finished:
			if err == nil || ctx.Err() != nil {
				return ctx.Err()
			}
			return core.Errorf(core.CodeIO, "GRASS failed (%s); check that it runs, or leave out --with-grass",
				reason(string(said), err))
		}
	}
}

// reason picks GRASS's own error out of all that it printed.
func reason(said string, err error) string {
	if _, text, found := strings.Cut(said, "ERROR: "); found {
		line, _, _ := strings.Cut(text, "\n")
		return strings.TrimSpace(line)
	}
	lines := strings.Split(strings.TrimSpace(said), "\n")
	return strings.TrimSuffix(fmt.Sprintf("%v: %s", err, lines[len(lines)-1]), ": ")
}
