// Package report draws figures and lays them out, with tables, as one HTML page
// that needs no other file and runs no script. It measures nothing.
package report
