// Package refine is the adaptive method: a small convolutional network turns each cell into 3 x 3 nodes, which the
// smooth operator then interpolates.
//
// The nodes of a window are made in these steps:
//
//	features.go, steps.go  describe each cell: its curvature, its slope, the rounding and the noise of its height
//	network.go, pass.go    run the network on those, which gives each node's rise above its cell's plane
//	nodes.go               lays the nodes out for the steps below
//	leadin.go              under slight noise, blends the denoising network with the plain one
//	water.go               puts still water back at its level
//	straighten.go          takes ripples off ground that runs straight along a row or a column
//	means.go               restores each cell's mean, if cells are means
//
// All the network's inputs are 0 on a plane and scale with the heights, and it has no biases. So it adds nothing to a
// plane, and is blind to the unit and datum of heights. build/training makes its weights, and defines the same features
// and layers in PyTorch.
package refine
