// Package ghost gives heights to nodes that have none, in voids and past the
// border, so that one operator can run everywhere.
//
// A ghost's height depends only on valid nodes within a fixed reach, never on
// other ghosts in a void or on the order of work, so tiles agree. Ghosts lie on
// a plane wherever the valid nodes nearby do.
package ghost
