// Package text reads text as people save it: lines in any encoding, records with
// any delimiter and quoting, and numbers in any spelling.
package text
