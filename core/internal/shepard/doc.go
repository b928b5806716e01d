// Package shepard is the multinode Shepard operator on a rectangular grid of
// nodes (Barrera et al., arXiv 2508.07764):
//
//	MS(x) = Σ W_j(x) p_j(x),   W_j(x) ∝ Π |x − node|^(−u) over the nodes of patch j,
//
// where p_j is the tensor-product polynomial through the nodes of patch j. The
// package knows nodes, patches and weights, and nothing of rasters or voids.
package shepard
