// Package grass runs v.surf.bspline of an installed GRASS GIS, in a project of
// its own that touches none of the user's.
package grass
