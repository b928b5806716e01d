package points

import (
	"context"
	"io"
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/table"
)

// batchBytes bounds the rows in memory. A larger batch reads each tile under scattered points fewer times.
var batchBytes = 48 << 20

// adaptiveBatches is how many times larger a batch is for the adaptive method, whose network runs anew for each.
const adaptiveBatches = 4

// These estimate what a point costs beside its row.
const (
	featureBytes  = 400 // what GDAL keeps for a feature, beyond its fields
	workingValues = 6   // the float64 values that sampling needs, beyond the products
)

// A feed hands out the rows whose points are to be sampled. [table.Table] is one.
type feed interface {
	// Next returns io.EOF after the last row.
	Next() (Row, error)
	// Release tells that the rows up to this one have been written.
	Release(row Row)
	// Done returns the share that has been handed out.
	Done() float64
}

// writePoints copies a table of points.
func writePoints(ctx context.Context, t *table.Table, sampler *Sampler, to *destination, m core.Monitor) error {
	writer, err := to.start(schemaOf(t))
	if err != nil {
		return err
	}
	b := newBatch(sampler, to.products)
	b.heldByGDAL = t.Vector != nil
	return b.copyAll(ctx, onlyPoints{Table: t}, sampler, writer, m)
}

// onlyPoints refuses the rows of a table that have other geometry.
type onlyPoints struct{ *table.Table }

func (t onlyPoints) Next() (Row, error) {
	row, err := t.Table.Next()
	if err == nil && row.Shape == OtherShape {
		err = core.Errorf(core.CodeInput, "%s is not a single point; for profiles along lines give --step, "+
			"and split multipoints first", t.Where(row))
	}
	return row, err
}

// A batch is the rows that are sampled at once. values[k][i] is product k at row i.
type batch struct {
	bytes      int // the most that its rows take
	products   []core.Product
	heldByGDAL bool // each row stands for a feature that GDAL keeps too

	rows   []Row
	x, y   []float64
	values [][]float64
}

func newBatch(sampler *Sampler, products []core.Product) *batch {
	b := &batch{bytes: batchBytes, products: products}
	if sampler.adaptive {
		b.bytes *= adaptiveBatches
	}
	return b
}

// copyAll writes every row with its values, and closes the writer.
func (b *batch) copyAll(ctx context.Context, from feed, sampler *Sampler, to Writer, m core.Monitor) error {
	b.values = make([][]float64, len(b.products))
	doneBefore := 0.0
	for {
		ended, err := b.read(ctx, from)
		if err != nil {
			return err
		}
		done := from.Done()
		if err := sampler.Sample(ctx, b.x, b.y, b.products, b.values, job.Part(m, doneBefore, done)); err != nil {
			return err
		}
		if err := b.write(ctx, from, to); err != nil {
			return err
		}
		if ended {
			return to.Close()
		}
		doneBefore = done
	}
}

func (b *batch) read(ctx context.Context, from feed) (ended bool, err error) {
	const float64Bytes = 8
	clear(b.rows)
	b.rows, b.x, b.y = b.rows[:0], b.x[:0], b.y[:0]
	for bytes := 0; bytes < b.bytes; {
		row, err := from.Next()
		if err == io.EOF {
			ended = true
			break
		}
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return false, err
		}
		b.rows = append(b.rows, row)
		b.x = append(b.x, row.X)
		b.y = append(b.y, row.Y)
		bytes += table.Size(row) + float64Bytes*(len(b.products)+workingValues)
		if b.heldByGDAL {
			bytes += featureBytes + table.Size(row)
		}
	}
	for k := range b.values {
		b.values[k] = slices.Grow(b.values[k][:0], len(b.rows))[:len(b.rows)]
	}
	return ended, nil
}

func (b *batch) write(ctx context.Context, from feed, to Writer) error {
	added := make([]float64, len(b.products))
	for i, row := range b.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		for k := range added {
			added[k] = b.values[k][i] + 0 // adding 0 turns -0 into 0
		}
		if err := to.Write(row, added); err != nil {
			return err
		}
		from.Release(row)
	}
	return nil
}
