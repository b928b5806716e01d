// Package terrain turns a surface's derivatives into slope, aspect, hillshade and curvature.
package terrain
