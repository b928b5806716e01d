package pointfile

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/scatter"
)

// readText reads a table from standard input, which needs no host. It also returns the warnings.
func readText(content string, request Request) (_ Layer, warnings string, err error) {
	request.Names = []string{"-"}
	request.Stdin = strings.NewReader(content)
	m := job.Monitor{Warning: func(message string) { warnings += message + "\n" }}
	contents, err := Read(context.Background(), nil, request, m)
	if err != nil {
		return Layer{}, warnings, err
	}
	return contents.Layers[0], warnings, nil
}

func TestTheColumnOfHeightsIsFound(t *testing.T) {
	for _, c := range []struct {
		content string
		request Request
		unit    string
	}{
		{content: "1 2 3.5\n"},
		{content: "1,2,3.5,\n"},
		{content: "id;Y;X;Höhe (ft)\n9;2;1;3,5\n", unit: "ft"},
		{content: "point_id,x,y,kote,note\n9,1,2,3.5,oak\n"},
		{content: "x,y,z,top\n1,2,9,3.5\n", request: Request{Fields: []string{"TOP"}}},
		{content: "9,2,1,3.5\n", request: Request{Columns: "3,2", HeightColumn: "4"}},
		{content: "wkt,id\nPOINT Z (1 2 3.5),9\n"},
		{content: "wkt,elev\nPOINT Z (1 2 0),3.5\n"},
	} {
		layer, _, err := readText(c.content, c.request)
		want := []geometry.Point{{X: 1, Y: 2, Z: 3.5}}
		if !reflect.DeepEqual(layer.Points, want) || layer.Unit != c.unit {
			t.Errorf("%q gave %+v and %v", c.content, layer, err)
		}
	}
}

func TestAGuessIsRefusedWithTheChoices(t *testing.T) {
	for content, phrase := range map[string]string{
		"x,y,top,base\n1,2,3,4\n":         "from: top, base",
		"x,y,fid\n1,2,3\n":                "from: fid",
		"wkt,elev\nPOINT Z (1 2 3),9\n":   "from: geometry, elev",
		"wkt,a,b\nPOINT Z (1 2 0),8,9\n":  "no Z other than 0; choose a --z-field from: a, b",
		"x,y,z\n1,2,3\n1,3,about seven\n": "line 3",
	} {
		if _, _, err := readText(content, Request{}); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q gave %v, without %q", content, err, phrase)
		}
	}
}

func TestAMarkerIsAHeightOnlyBesideOthersLikeIt(t *testing.T) {
	for content, want := range map[string]int{
		"0 0 12\n0 1 -9999\n1 1 -3.4028235e38\n": 1,
		"0 0 -7700\n0 1 -9999\n":                 1,
		"0 0 -9850\n0 1 -9999\n":                 2,
		"0 0 -6000\n0 1 -7000\n":                 2,
	} {
		layer, warnings, err := readText(content, Request{})
		warned := strings.Contains(warnings, "--src-nodata")
		if err != nil || len(layer.Points) != want || warned != (layer.LeftOut > 0) {
			t.Errorf("%q gave %+v, %q and %v", content, layer, warnings, err)
		}
	}
}

func TestALineIsCutWhereItHasNoHeight(t *testing.T) {
	at := func(x, z float64) geometry.Point { return geometry.Point{X: x, Z: z} }
	layer := Layer{Input: scatter.Input{Lines: []geometry.Line{
		{at(0, 5), at(1, 5), at(2, math.NaN()), at(3, -1), at(4, 6)},
		{at(0, -1), at(1, -1)},
	}}}
	dropped := DropVoids(&layer, Nodata{Value: new(-1.0)}, job.Monitor{})
	want := []geometry.Line{{at(0, 5), at(1, 5)}, {at(4, 6)}}
	if dropped != 1 || !reflect.DeepEqual(layer.Lines, want) {
		t.Errorf("%d are dropped, and %v are left", dropped, layer.Lines)
	}
}
