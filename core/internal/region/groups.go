package region

// RunsBefore counts the runs in the rows above a row, if that row has any.
func (r *Region) RunsBefore(y int) int {
	if len(r.Row(y)) == 0 {
		return 0
	}
	return r.rowStarts[y-r.top]
}

// A Grouping sorts the runs of a region into groups. It has, for each run, the number of an earlier run of the same
// group, or the run's own if it is the first.
type Grouping []int

// NewGrouping puts runs that touch by a side or a corner into one group.
func (r *Region) NewGrouping() Grouping {
	g := make(Grouping, len(r.Runs))
	passed := 0 // The runs before this one can touch none that is still to come.
	for k, run := range r.Runs {
		g[k] = k
		for r.Runs[passed].Y < run.Y-1 || r.Runs[passed].Y < run.Y && r.Runs[passed].End < run.First {
			passed++
		}
		for above := passed; r.Runs[above].Y < run.Y && r.Runs[above].First <= run.End; above++ {
			g.Join(above, k)
		}
	}
	return g
}

// first returns the first run of a run's group, and shortens the way there.
func (g Grouping) first(run int) int {
	for g[run] != run {
		g[run] = g[g[run]]
		run = g[run]
	}
	return run
}

// Join makes one group of the groups of two runs.
func (g Grouping) Join(a, b int) {
	a = g.first(a)
	b = g.first(b)
	g[max(a, b)] = min(a, b)
}

// Numbers returns the number of each run's group, and how many there are. They are in the order of their first runs.
func (g Grouping) Numbers() (groups []int, count int) {
	groups = make([]int, len(g))
	for run, earlier := range g {
		if earlier == run {
			groups[run] = count
			count++
		} else {
			groups[run] = groups[earlier]
		}
	}
	return groups, count
}
