package region

import (
	"maps"
	"math/rand/v2"
	"testing"
)

type cell struct{ x, y int }

// randomRegion returns overlapping runs on both sides of the origin, as a region and as a plain set.
func randomRegion(seed uint64) (Region, map[cell]bool) {
	random := rand.New(rand.NewPCG(seed, 0))
	var runs []Run
	set := map[cell]bool{}
	for range random.IntN(60) {
		run := Run{Y: random.IntN(24) - 12, First: random.IntN(40) - 20}
		run.End = run.First + 1 + random.IntN(5)
		runs = append(runs, run)
		for x := run.First; x < run.End; x++ {
			set[cell{x, run.Y}] = true
		}
	}
	return New(runs), set
}

// checkCells holds a region to a set, and its numbering to the order of its cells.
func checkCells(t *testing.T, r Region, want map[cell]bool) {
	t.Helper()
	got := map[cell]bool{}
	for k, run := range r.Runs {
		if k > 0 && r.Runs[k-1].Y == run.Y && r.Runs[k-1].End >= run.First {
			t.Fatalf("the runs %v and %v touch", r.Runs[k-1], run)
		}
		for x := run.First; x < run.End; x++ {
			if index := r.Index(x, run.Y); index != len(got) {
				t.Fatalf("cell %d, %d has the number %d, want %d", x, run.Y, index, len(got))
			}
			got[cell{x, run.Y}] = true
		}
	}
	if r.Cells != len(want) || !maps.Equal(got, want) {
		t.Fatalf("the region has %d cells, and they are not the %d of the set", r.Cells, len(want))
	}
}

func TestGrowAddsASquareAroundEachCell(t *testing.T) {
	for seed := range uint64(100) {
		r, set := randomRegion(seed)
		reach := int(seed % 12)
		want := map[cell]bool{}
		for c := range set {
			for dy := -reach; dy <= reach; dy++ {
				for dx := -reach; dx <= reach; dx++ {
					want[cell{c.x + dx, c.y + dy}] = true
				}
			}
		}
		checkCells(t, r.Grow(reach), want)
		checkCells(t, r, set)
	}
}

func TestParentsAreTheFourCoarseCellsAroundEachCell(t *testing.T) {
	half := func(n int) int { return n >> 1 }
	quarter := func(n int) int { return n >> 2 }
	for seed := range uint64(50) {
		r, set := randomRegion(seed)
		want := map[cell]bool{}
		for c := range set {
			for corner := range 4 {
				want[cell{half(c.x) + corner%2, quarter(c.y) + corner/2}] = true
			}
		}
		checkCells(t, r.Parents(half, quarter), want)
	}
}

// flood takes the cells that hang together with one out of a set, and gives them a number.
func flood(set map[cell]bool, c cell, number int, numbers map[cell]int) {
	if !set[c] {
		return
	}
	delete(set, c)
	numbers[c] = number
	for neighbour := range 9 {
		flood(set, cell{c.x + neighbour%3 - 1, c.y + neighbour/3 - 1}, number, numbers)
	}
}

func TestGroupsAreThoseOfAFlood(t *testing.T) {
	for seed := range uint64(100) {
		r, set := randomRegion(seed)
		groups, count := r.NewGrouping().Numbers()
		want := map[cell]int{}
		floods := 0
		for k, run := range r.Runs {
			first := cell{run.First, run.Y}
			if set[first] {
				flood(set, first, floods, want)
				floods++
			}
			if groups[k] != want[first] {
				t.Fatalf("seed %d: run %v is in group %d, want %d", seed, run, groups[k], want[first])
			}
		}
		if count != floods {
			t.Fatalf("seed %d: %d groups, want %d", seed, count, floods)
		}
	}
}
