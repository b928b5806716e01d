package textgrid

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// A grid is a [raster.Dataset].
type grid struct {
	name        string
	messages    *job.Messages
	description raster.Description
	decimal     byte

	cells store
	load  func() error // fills cells, the first time
	row   []float64
}

// headLines are read ahead, to tell a file's kind and its way of writing numbers.
const headLines = 200

var extensions = []string{".asc", ".xyz", ".csv", ".tsv", ".psv", ".txt", ".dat", ".pts"}

// Likely tells whether a name is one that text grids usually have.
func Likely(name string) bool {
	return slices.Contains(extensions, filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")))
}

// Open returns nil and no error for a file that is none of these kinds, or that is neither on disk nor in an archive there.
func Open(name string, projector raster.Projector, messages *job.Messages) (raster.Dataset, error) {
	g := &grid{name: name, messages: messages}
	g.description.Bands = []raster.BandDescription{{Band: raster.Band{Type: raster.Float32}}}
	var found bool
	err := g.withLines(func(lines *text.Lines) (err error) {
		var head []text.Line
		for bytes := 0; len(head) < headLines && bytes < text.LongestRecord/4; bytes += len(head[len(head)-1].Text) {
			line, err := lines.Next()
			if err != nil {
				break // if the file is a grid, the fault shows again when it is read
			}
			head = append(head, line)
		}
		found, err = g.openHeaded(head)
		if !found {
			found, err = g.openXYZ(head)
		}
		return err
	})
	if !found {
		return nil, nil
	}
	if err != nil {
		return nil, errors.Join(err, g.Close())
	}
	g.readSidecars(projector)
	return g, nil
}

func (g *grid) withLines(use func(*text.Lines) error) error {
	return withFile(g.name, func(file io.Reader) error {
		lines, err := text.NewLines(g.name, file, "", job.Monitor{})
		if err != nil {
			return err
		}
		lines.Wrap = true
		return use(lines)
	})
}

// withFile reads a file on disk, or one that GDAL would name in a zip or gzip file on disk.
func withFile(name string, use func(io.Reader) error) error {
	name = strings.TrimPrefix(name, "/vsigzip/")
	var file fs.File
	var err error
	if inner, zipped := strings.CutPrefix(name, "/vsizip/"); zipped {
		end := strings.Index(strings.ToLower(inner), ".zip/") + len(".zip")
		archive, zipErr := zip.OpenReader(inner[:min(end, len(inner))])
		if zipErr != nil {
			return zipErr
		}
		defer archive.Close()
		file, err = archive.Open(inner[min(end+1, len(inner)):])
	} else {
		file, err = os.Open(name)
	}
	if err != nil {
		return err
	}
	defer file.Close()
	return use(file)
}

func (g *grid) fault(line int, format string, args ...any) error {
	return job.Errorf(job.CodeInput, "%s, line %d, %s", g.name, line, fmt.Sprintf(format, args...))
}

// voidWords stand for a void in grids, besides those that do in any table.
var voidWords = []string{"*", "nodata", "no_data", "-nan", "+nan", "inf", "-inf", "+inf", "infinity", "-infinity", "-nan(ind)", "1.#qnan", "-1.#qnan", "1.#ind", "-1.#ind", "1.#inf", "-1.#inf"}

// number returns NaN for a cell that says that it has no value.
func (g *grid) number(cell string) (value float64, ok bool) {
	if value, _, ok := text.ParseNumber(cell, g.decimal); ok {
		return value, true
	}
	word := strings.ToLower(text.Tidy(cell))
	if value, _, ok := text.ParseNumber(strings.Replace(word, "d", "e", 1), g.decimal); ok { // Fortran's exponent
		return value, true
	}
	return math.NaN(), text.IsMissing(cell) || slices.Contains(voidWords, word)
}

// chooseDecimal settles numbers such as 1,234 by the other numbers in the first rows.
func (g *grid) chooseDecimal(rows []text.Record, delimiter byte) error {
	var proven [256]int
	var doubt error
	for _, row := range rows {
		for _, cell := range row.Cells {
			if _, mark, ok := text.ParseNumber(cell, '.'); ok {
				proven[mark]++
				if mark == 0 && strings.Contains(cell, ",") {
					doubt = cmp.Or(doubt, g.fault(row.Number, "has the number %s, and no other shows whether its comma marks decimals or thousands; save the file with decimal points", cell))
				}
			}
		}
	}
	g.decimal = '.'
	if proven[','] > proven['.'] {
		g.decimal = ','
	} else if proven['.'] == 0 && delimiter != ',' {
		return doubt
	}
	return nil
}

func (g *grid) Describe() raster.Description { return g.description }

func (g *grid) Read(_ int, dst raster.Block) error {
	if err := g.load(); err != nil {
		return err
	}
	g.row = raster.Sized(g.row, dst.Width)
	for y := dst.Y; y < dst.Y+dst.Height; y++ {
		if err := g.cells.read(g.row, y*g.description.Width+dst.X); err != nil {
			return err
		}
		row := raster.Rect{X: dst.X, Y: y, Width: dst.Width, Height: 1}
		raster.Copy(raster.Part(dst.Array(), row), raster.BlockOf(row, g.row).Array())
	}
	return nil
}

func (g *grid) ReadMask(_ int, dst raster.Block) error {
	raster.Fill(dst.Data, 1)
	return nil
}

func (g *grid) Close() error {
	g.cells.close()
	return nil
}

// split cuts lines into cells, as far as that goes.
func split(lines []text.Line, delimiter byte) (rows []text.Record) {
	records := text.Records{Delimiter: delimiter, NextLine: text.Replay(lines, nil)}
	for {
		row, err := records.Next()
		if err != nil {
			return rows
		}
		rows = append(rows, row)
	}
}

// skipped tells a row that holds nothing, or a comment.
func skipped(row text.Record) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return text.Tidy(cell) != "" }) ||
		strings.HasPrefix(strings.TrimSpace(row.Cells[0]), "#") && !text.IsMissing(row.Cells[0])
}
