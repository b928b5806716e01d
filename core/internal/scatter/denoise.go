package scatter

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// denoisingNodes is how many nodes have a say in one height. On a plane they take the noise down to a fifth.
const denoisingNodes = 28

// noiseRatios are the guesses at the noise's variance over the ground's own, between neighbouring nodes. They run from
// ground that is far rougher than the noise to ground that is a plane.
var noiseRatios = [...]float64{1e-4, 3e-3, 0.03, 0.2, 1.5, 20}

// denoise takes the likeliest error out of each height, given the errors' standard deviation. Nodes that are fixed
// keep their heights.
func (n *network) denoise(ctx context.Context, noise float64, fixed []bool, threads int) error {
	const nodesInATask = 4096
	heights := make([]float64, len(n.nodes))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(threads)
	for start := 0; start < len(n.nodes); start += nodesInATask {
		group.Go(func() (err error) {
			defer job.Recover(&err)
			if err := ctx.Err(); err != nil {
				return err
			}
			var f fitter
			for vertex := start; vertex < min(start+nodesInATask, len(n.nodes)); vertex++ {
				heights[vertex] = n.nodes[vertex].z
				if !fixed[vertex] {
					heights[vertex] -= f.likeliestError(n, int32(vertex), noise)
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for vertex, z := range heights {
		n.nodes[vertex].z = z
	}
	return nil
}

// likeliestError fits a smoothing spline for each guess at the ground's roughness, and weighs their answers by how
// likely each guess makes the heights around. So a plain is smoothed much and a scarp little.
//
// With the noise's variance σ² and a ratio λ, the ground's variogram is κφ with κ = σ²/λ. The centre's error is then
// -λ Σc, and for m rises twice the negative log-likelihood is (m - 2) log κ + log volume + misfit / κ.
func (f *fitter) likeliestError(n *network, vertex int32, noise float64) float64 {
	around := f.gather(n, vertex, wish{count: denoisingNodes, reach: math.Inf(1)})
	f.system.load(n, around, n.grainOf(around))

	var errors, costs [len(noiseRatios)]float64
	leastCost := math.Inf(1)
	for i, ratio := range noiseRatios {
		f.system.solve(ratio, &f.solution)
		for _, coefficient := range f.solution.coefficients[:f.system.count] {
			errors[i] -= ratio * coefficient
		}
		roughness := noise * noise / ratio
		// The term in σ² alone is the same for every guess, and is left out.
		ofScale := -float64(f.system.count-2) * math.Log(ratio)
		costs[i] = ofScale + math.Log(f.solution.volume) + f.solution.misfit/roughness
		leastCost = min(leastCost, costs[i])
	}
	if !raster.Finite(leastCost) {
		return 0
	}
	var sum, weights float64
	for i, cost := range costs {
		weight := math.Exp((leastCost - cost) / 2)
		sum += weight * errors[i]
		weights += weight
	}
	return sum / weights
}
