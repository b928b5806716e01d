//go:build !linux && !darwin && !windows

package output

func freeSpace(string) (bytes float64, known bool) { return 0, false }
