package assess

import "testing"

func TestVerdictNamesTheWinnerAndItsLead(t *testing.T) {
	for _, c := range []struct {
		errors           [2][3]float64 // of smooth, cubic and lanczos at two factors
		headline, detail string
	}{
		// lanczos wins at one factor, but its geometric mean is 4 against 2 and 2.5.
		{[2][3]float64{{1, 1.25, 0.5}, {4, 5, 32}}, "The method smooth did best on this terrain",
			"Its mean height error is 20% below that of the next best, cubic."},
		{[2][3]float64{{1, 1.9, 0.95}, {1, 1.9, 0.95}}, "The method lanczos did best on this terrain",
			"Its mean height error is 5.0% below that of the next best, smooth; and 50% below that of cubic."},
		{[2][3]float64{{1, 1.001, 2}, {1, 1.001, 2}}, "The methods smooth and cubic did best on this terrain",
			"Their mean height error is 50% below that of the next best, lanczos."},
		{[2][3]float64{{0, 1e-5, 3e-5}, {0, 2e-5, 0}}, "No method stands out on this terrain",
			"Their mean height errors are the same to within half a percent, or within rounding."},
	} {
		a := Assessment{Reference: Raster{Highest: 1000}}
		for k, errors := range c.errors {
			for i, name := range []string{"smooth", "cubic", "lanczos"} {
				a.Results = append(a.Results, Result{Method: name, Factor: 4 << k, Score: Score{Vertical: Vertical{Mean: errors[i]}}})
			}
		}
		if headline, detail := a.verdict(); headline != c.headline || detail != c.detail {
			t.Errorf("%v gave %q, %q", c.errors, headline, detail)
		}
	}
}
