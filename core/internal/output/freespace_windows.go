package output

import "golang.org/x/sys/windows"

func freeSpace(folder string) (bytes float64, known bool) {
	var free uint64
	name, err := windows.UTF16PtrFromString(folder)
	if err != nil || windows.GetDiskFreeSpaceEx(name, &free, nil, nil) != nil {
		return 0, false
	}
	return float64(free), true
}
