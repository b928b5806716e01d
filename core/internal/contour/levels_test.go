package contour

import (
	"testing"

	"github.com/demshep/demshep/core/internal/job"
)

func TestHeightsAreTheNumbersThatPeopleWrite(t *testing.T) {
	tenths := levels{interval: 0.1, offset: 0.3, unit: 1}
	for level, want := range map[int]float64{0: 0.3, -3: 0, 4: 0.7, 4118: 412.1, -10: -0.7} {
		if got := tenths.height(level); got != want {
			t.Errorf("level %d is %v, not %v", level, got, want)
		}
	}
}

func TestWaterLiesAtALevelInItsOwnPrecision(t *testing.T) {
	water := float64(float32(412.1))
	for _, c := range []struct {
		levels levels
		want   float64
	}{
		{levels: levels{interval: 0.1, unit: 1, single: true}, want: 0.1},
		{levels: levels{interval: 0.2, unit: 1, single: true}, want: 0},
		{levels: levels{fixed: []float64{412.1}, unit: 1, single: true}, want: 100},
		{levels: levels{fixed: []float64{400, 412.1, 500}, unit: 1, single: true}, want: water - 400},
	} {
		if got := c.levels.gapAt(water); got != c.want {
			t.Errorf("%+v give the gap %v, not %v", c.levels, got, c.want)
		}
	}
}

func TestLevelsThatCannotBeTracedAreRefused(t *testing.T) {
	for _, c := range []struct{ interval, low, high float64 }{
		{interval: 1, low: -3e38, high: 100},
		{interval: 1e-6, low: 4000, high: 4000.01},
		{interval: 1e-300, low: 5, high: 5},
	} {
		_, err := levels{interval: c.interval, unit: 1, single: true}.ladder(c.low, c.high)
		if err == nil || job.CodeOf(err) != job.CodeLimit {
			t.Errorf("%+v gave %v", c, err)
		}
	}
}

func TestChosenIntervalsAndIndexesAreRound(t *testing.T) {
	for relief, want := range map[float64]float64{0: 1, 3: 0.1, 45: 2, 199: 5, 200: 10, 2900: 100} {
		if got := roundInterval(relief); got != want {
			t.Errorf("a relief of %v gets the interval %v, not %v", relief, got, want)
		}
	}
	for interval, want := range map[float64]int{0.25: 4, 2.5: 4, 25: 4, 20: 5, 1: 5} {
		if got := roundIndex(interval); got != want {
			t.Errorf("an interval of %v gets an index line every %d levels, not %d", interval, got, want)
		}
	}
}
