package table

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// The many ways in which text is saved are tested in core/points, where the whole result shows.

func open(t *testing.T, r Request) *Table {
	t.Helper()
	table, err := Open(context.Background(), nil, r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(table.Close)
	return table
}

func TestATableTellsItsColumnsAndStyle(t *testing.T) {
	table := open(t, Request{Name: "-", Stdin: strings.NewReader("Survey\nz;Lat;Lon\n7,5;46,25;11,5\n")})
	row, err := table.Next()
	if err != nil || row.X != 11.5 || row.Y != 46.25 || table.Where(row) != "standard input, line 3," {
		t.Errorf("got %+v, %v", row, err)
	}
	if *table.Coordinates != (Pair{X: 2, Y: 1, Degrees: true}) || table.Style != (Style{Delimiter: ';', Decimal: ','}) {
		t.Errorf("got %+v in %+v", table.Coordinates, table.Style)
	}
}

func TestWellKnownTextMayHoldLines(t *testing.T) {
	for _, content := range []string{
		"id,WKT\n1,\"LINESTRING (0 0,3 4)\"\n",
		"id;geometry\n1;LINESTRING(0 0, 3 4)\n",
		"wkt\n\"LINESTRING (0 0,3 4)\"\n",
		"wkt\nLINESTRING (0 0,3 4)\n",
	} {
		table := open(t, Request{Name: "-", Stdin: strings.NewReader(content)})
		var shapes geometry.Shapes
		row, err := table.Next()
		if err == nil {
			err = table.AddShapes(&shapes, row)
		}
		if err != nil || row.Shape != rowwise.OtherShape || len(shapes.Lines) != 1 || shapes.Lines[0][1].Y != 4 {
			t.Errorf("%q: got %+v, %v", content, row, err)
		}
	}
}

func TestAFileThatIsCutWhileItIsReadIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "points.csv")
	if err := os.WriteFile(path, []byte("x,y\n"+strings.Repeat("1,2\n", 1000)), 0o666); err != nil {
		t.Fatal(err)
	}
	table := open(t, Request{Name: path})
	if !slices.Equal(table.Files, []string{path}) {
		t.Errorf("it reads %q", table.Files)
	}
	err := os.Truncate(path, 400)
	for err == nil {
		_, err = table.Next()
	}
	if err == io.EOF || !strings.Contains(err.Error(), "changed") {
		t.Errorf("got %v", err)
	}
}
