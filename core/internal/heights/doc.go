// Package heights turns a source's stored values into heights, with NaN at
// voids. That is the first [Stage]; others stack on it.
package heights
