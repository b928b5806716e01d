//go:build linux || darwin

package output

import "golang.org/x/sys/unix"

func freeSpace(folder string) (bytes float64, known bool) {
	var stat unix.Statfs_t
	if unix.Statfs(folder, &stat) != nil || stat.Blocks == 0 {
		return 0, false
	}
	return float64(stat.Bavail) * float64(stat.Bsize), true
}
