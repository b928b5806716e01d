package textgrid

import (
	"fmt"
	"sync"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A grid is one text file, as a [raster.Dataset].
type grid struct {
	reader      *Reader
	name        string
	yFirst      bool // a table without a header has y before x
	description raster.Description
	band        raster.Band

	mutex sync.Mutex // guards what follows
	cells cells
	// parse fills the cells when they are first read. It is nil once they are filled.
	parse func() error
	// failure is the fault that parse found, which a second try would only find again.
	failure error
}

func (g *grid) Describe() raster.Description {
	d := g.description
	d.Bands = []raster.BandDescription{{Band: g.band}}
	return d
}

func (g *grid) Read(_ int, dst raster.Block) error {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.parse != nil {
		err := g.parse()
		if err != nil && g.reader.Interrupted() != nil {
			return err // A later job may try again.
		}
		g.parse, g.failure = nil, err
	}
	if g.failure != nil {
		return g.failure
	}
	return g.cells.read(dst, g.description.Width)
}

func (g *grid) ReadMask(_ int, dst raster.Block) error {
	raster.Fill(dst.Data, 1)
	return nil
}

// Close does nothing, since the [Reader] keeps the cells and no file stays open.
func (g *grid) Close() error { return nil }

// fault returns an error whose text goes on from "NAME, line N,".
func (g *grid) fault(line int, format string, args ...any) error {
	return job.Errorf(job.CodeInput, "%s, line %d, %s", g.name, line, fmt.Sprintf(format, args...))
}

// warn gives a warning whose text goes on from "NAME, line N,". A mosaic gets one warning of each format.
func (g *grid) warn(line int, format string, args ...any) {
	g.reader.Messages.WarnOnce(format, "%s, line %d, %s", g.name, line, fmt.Sprintf(format, args...))
}
