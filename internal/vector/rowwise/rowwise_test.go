package rowwise

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/demshep/demshep/internal/vector"
)

// A memoryHost has one layer to read, and keeps what is written.
type memoryHost struct {
	layer    vector.Layer
	unread   []vector.Batch
	damage   error // comes with the last batch
	released int64

	plan    vector.Plan
	written []vector.Batch
}

func (h *memoryHost) OpenFeatures(string) (vector.File, error) { return h, nil }
func (h *memoryHost) LayerOptions(string) (string, error)      { return "", nil }
func (h *memoryHost) Select(vector.Selection) error            { return nil }
func (h *memoryHost) Close() error                             { return nil }

func (h *memoryHost) Describe() vector.Description {
	return vector.Description{Layers: []vector.Layer{h.layer}}
}

func (h *memoryHost) Read(int) (vector.Batch, error) {
	if len(h.unread) == 0 {
		return vector.Batch{}, nil
	}
	batch := h.unread[0]
	h.unread = h.unread[1:]
	if len(h.unread) == 0 {
		return batch, h.damage
	}
	return batch, nil
}

func (h *memoryHost) Release(number int64) error {
	h.released = number
	return nil
}

func (h *memoryHost) CreateFeatures(_ string, plan vector.Plan) (vector.Writer, error) {
	h.plan = plan
	return h, nil
}

func (h *memoryHost) Write(batch vector.Batch) error {
	if h.plan.Copy != nil && batch.IDs[0] <= h.released {
		return errors.New("the original of a copy has been released")
	}
	h.written = append(h.written, batch)
	return nil
}

// wells returns a host whose layer has three features, each in a batch of its own. Only the first has values.
func wells() *memoryHost {
	host := &memoryHost{layer: vector.Layer{
		Geometry: vector.Point,
		IDColumn: "fid",
		Fields: []vector.Field{
			{Name: "depth", Type: vector.Real, Single: true},
			{Name: "drilled", Type: vector.Date},
		},
	}}
	multipoint := append([]byte{littleEndian, byte(vector.MultiPoint), 0, 0, 0, 1, 0, 0, 0}, pointWKB(5, 6)...)
	for i, geometry := range [][]byte{pointWKB(3, 4), multipoint, pointWKB(math.NaN(), math.NaN())} {
		columns := make([]vector.Column, 2)
		columns[0].AddReal(float64(float32(0.1)), i > 0)
		columns[1].AddText("1987/05/31", i > 0)
		batch := vector.Batch{IDs: []int64{int64(70 + i)}, Geometries: [][]byte{geometry}, Columns: columns}
		host.unread = append(host.unread, batch)
	}
	return host
}

func openLayer(t *testing.T, host vector.Host) Vector {
	t.Helper()
	file, err := Open(host, "wells")
	if err != nil {
		t.Fatal(err)
	}
	file.Select(0)
	return file
}

func TestRowsAreTextAndComeBeforeTheDamageThatFollowsThem(t *testing.T) {
	host := wells()
	host.damage = io.ErrUnexpectedEOF
	file := openLayer(t, host)
	for _, want := range []Row{
		{Number: 1, Cells: []string{"70", "0.1", "1987-05-31"}, Shape: Point, X: 3},
		{Number: 2, Cells: []string{"71", "", ""}, Shape: Point, X: 5},
		{Number: 3, Cells: []string{"72", "", ""}, Shape: NoShape},
	} {
		got, err := file.Next()
		samePlace := got.Shape == want.Shape && got.X == want.X
		if err != nil || got.Number != want.Number || !samePlace || !slices.Equal(got.Cells, want.Cells) {
			t.Errorf("got %+v and %v, want %+v", got, err, want)
		}
	}
	if _, err := file.Next(); !errors.Is(err, host.damage) {
		t.Errorf("the damage gave %v", err)
	}
}

func TestCopiesAreWrittenBeforeTheirOriginalsAreReleased(t *testing.T) {
	host := wells()
	file := openLayer(t, host)
	copies, err := Create(host, "out", LayerPlan{Copy: file, Points: true, Added: []string{"height"}})
	if err != nil {
		t.Fatal(err)
	}
	for row, err := file.Next(); err == nil; row, err = file.Next() {
		if err := copies.Write(row, []float64{100}); err != nil {
			t.Fatal(err)
		}
		file.Release(row.Number)
	}
	if err := copies.Close(); err != nil || len(host.written) != 3 || host.released != 3 {
		t.Errorf("%d batches were written and %d features released, with %v", len(host.written), host.released, err)
	}
	want := []vector.Field{
		{Name: "fid", Type: vector.Integer64}, // The format cannot name a column of ids.
		{Name: "depth", Original: 1},
		{Name: "drilled", Original: 2},
		{Name: "height", Type: vector.Real},
	}
	if !slices.Equal(host.plan.Fields, want) {
		t.Errorf("the fields are %+v", host.plan.Fields)
	}
}

func TestCellsWithoutANumberAreWrittenAsNull(t *testing.T) {
	host := &memoryHost{}
	file, err := Create(host, "out", LayerPlan{Columns: []string{"x"}, Numeric: []int{0}, Added: []string{"height"}})
	if err != nil {
		t.Fatal(err)
	}
	err = errors.Join(
		file.Write(Row{Cells: []string{" 2.5"}}, []float64{math.NaN()}),
		file.Write(Row{Cells: []string{"n/a"}}, []float64{0}),
		file.Close(),
	)
	if err != nil {
		t.Fatal(err)
	}
	x := host.written[0].Columns[0]
	height := host.written[0].Columns[1]
	rightNulls := slices.Equal(x.Null, []bool{false, true}) && slices.Equal(height.Null, []bool{true, false})
	if x.Reals[0] != 2.5 || !rightNulls {
		t.Errorf("x is %+v, and the height %+v", x, height)
	}
}
