// Package refine is the adaptive method: a small convolutional network turns each
// cell into 3 x 3 nodes, which the smooth operator then interpolates.
//
// The network sees only second differences and has no biases, so it adds nothing
// to a plane and scales with the heights. build/training makes its weights, and
// defines the same features and layers in PyTorch.
package refine
