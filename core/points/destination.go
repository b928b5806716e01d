package points

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/table"
)

// A schema describes the rows that are to be written, before the sampled values are added.
type schema struct {
	columns []string
	// numeric and integer list the columns that hold real and whole numbers. All others hold text.
	numeric, integer []int
	style            table.Style

	// coordinates are the columns that place a row. They are nil if only its geometry does.
	coordinates *table.Pair
	hasZ        bool // the points of that geometry have a height of their own
	draped      bool // that geometry is a line with heights, and no values are added

	// features is the file whose features the rows are, or nil. hasGeometry tells whether they have any.
	features    Vector
	hasGeometry bool
}

func schemaOf(t *table.Table) schema {
	s := schema{columns: t.Columns, style: t.Style, coordinates: t.Coordinates, hasZ: t.Layer.HasZ}
	if t.IsLayer {
		s.features = t.Vector
		s.hasGeometry = t.Layer.Shape != NoShape
	}
	if pair := t.Coordinates; pair != nil && !pair.IsWKT() {
		s.numeric = []int{pair.X, pair.Y}
	}
	return s
}

func (j Job) toStdout() bool { return j.Output == "" || j.Output == "-" }

func (j Job) chooseFormat(host Host) (output.VectorFormat, error) {
	if !j.toStdout() {
		return output.ChooseVectorFormat(host, j.Output, j.Format)
	}
	if j.Format != "" && !strings.EqualFold(j.Format, string(output.CSV)) {
		return "", core.Errorf(core.CodeUsage, "standard output takes only CSV; name an output file for --format %s",
			j.Format)
	}
	return output.CSV, nil
}

// A destination is where the rows go: standard output, a text file or a vector file.
type destination struct {
	job      Job
	format   output.VectorFormat
	products []core.Product
	digits   int    // of the values in text
	crs      string // in which the points were read
	guard    formulaGuard

	textStaging *output.Staging
	textFile    *os.File
	layer       *output.VectorFile
}

// stage checks that the output may be written.
func (d *destination) stage(outputs *output.Batch, host Host) (err error) {
	switch {
	case d.job.toStdout():
	case d.format == output.CSV:
		d.textStaging, err = outputs.Stage(d.job.Output)
	default:
		d.layer, err = outputs.StageVector(host, d.job.Output, d.format)
	}
	return err
}

// start returns a writer whose errors are worded for the user.
func (d *destination) start(s schema) (Writer, error) {
	if d.layer != nil {
		return d.startLayer(s)
	}
	s.style.Delimiter = d.delimiter(s.style)
	if d.textStaging == nil {
		s.style.Marked = false
		return wordedWriter{Writer: d.newTextWriter(d.job.Stdout, s), word: stdoutFailure}, nil
	}
	var err error
	d.textFile, err = os.Create(d.textStaging.Path())
	if err != nil {
		return nil, d.textFailure(err)
	}
	return wordedWriter{Writer: d.newTextWriter(d.textFile, s), file: d.textFile, word: d.textFailure}, nil
}

// delimiter keeps the input's, unless that is a space, which cannot show an empty cell.
func (d *destination) delimiter(input table.Style) byte {
	switch {
	case strings.EqualFold(filepath.Ext(d.job.Output), ".tsv"):
		return '\t'
	case input.Delimiter != ' ':
		return input.Delimiter
	case input.Decimal == ',':
		return ';'
	}
	return ','
}

// abandon closes a text file that a failed job left open.
func (d *destination) abandon() {
	if d.textFile != nil {
		_ = d.textFile.Close() // a job that succeeded has closed it already
	}
}

func (d *destination) textFailure(err error) error {
	return d.textStaging.FailureWith(err, "check the free disk space")
}

func stdoutFailure(err error) error {
	if err == nil {
		return nil
	}
	return core.Errorf(core.CodeIO, "standard output could not be written (%w); check the free disk space", err)
}

// A wordedWriter words the errors of a writer of text, and closes its file if it has one.
type wordedWriter struct {
	Writer
	file *os.File
	word func(error) error
}

func (w wordedWriter) Write(row Row, added []float64) error {
	return w.word(w.Writer.Write(row, added))
}

func (w wordedWriter) Close() error {
	err := w.Writer.Close()
	if w.file != nil {
		err = cmp.Or(err, w.file.Close())
	}
	return w.word(err)
}
