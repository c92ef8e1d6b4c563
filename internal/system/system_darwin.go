package system

import (
	"math"

	"golang.org/x/sys/unix"
)

func physicalMemory() float64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	return float64(bytes)
}

func zombie(int) bool { return false }

// LocalDisk reports whether a folder is known to be on a file system of this host alone.
func LocalDisk(folder string) bool {
	var info unix.Statfs_t
	return unix.Statfs(folder, &info) == nil && info.Flags&unix.MNT_LOCAL != 0
}
