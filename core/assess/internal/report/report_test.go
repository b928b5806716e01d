package report

import (
	"encoding/base64"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/assess/internal/measure"
)

func TestTextStaysTextAndFlagsAreSetAsCode(t *testing.T) {
	page, err := Page{Subject: "<script>", Scope: "<b> with --noise 0.5."}.Render()
	if err != nil {
		t.Fatal(err)
	}
	html := string(page)
	if strings.Contains(html, "<script>") || !strings.Contains(html, "&lt;b&gt; with <code>--noise 0.5</code>.") {
		t.Error(html)
	}
}

func TestExcessPaintsOnlyWhatPassesTheThreshold(t *testing.T) {
	address := Excess([]float32{2, -2, 1, float32(math.NaN())}, 4, 1)
	_, encoded, _ := strings.Cut(string(address), ",")
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
	if err != nil {
		t.Fatal(err)
	}
	var seen []string
	for x := range 4 {
		red, _, blue, alpha := picture.At(x, 0).RGBA()
		switch {
		case alpha == 0:
			seen = append(seen, "none")
		case red > blue:
			seen = append(seen, "red")
		default:
			seen = append(seen, "blue")
		}
	}
	if got := strings.Join(seen, " "); got != "red blue none none" {
		t.Error(got)
	}
}

func TestContoursCrossASquareWhereTheLevelLies(t *testing.T) {
	levels := measure.Levels{First: 1, Interval: 10, Count: 1}
	reference, other, between := Contours(levels, []float64{0, 2, 0, 2}, []float64{0, 4, 0, 4}, 2)
	if reference != "M10 20l0 -20" || other != "M5 20l0 -20" || len(between) != 1 {
		t.Error(reference, other, between)
	}
}
