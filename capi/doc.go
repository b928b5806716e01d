// Package main is libdemshep, built with -buildmode=c-shared. demshep.h is its manual.
//
// Each public function is a few lines in entry.c, which must run before any Go
// does, and which calls its twin here. The twins check what C gave them and
// call core; they hold no numerics and no rules.
package main

func main() {}
