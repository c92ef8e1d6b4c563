package system

import (
	"bytes"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

func physicalMemory() float64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // fails only for bad arguments
	return float64(info.Totalram) * float64(info.Unit)
}

func zombie(pid int) bool {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	return bytes.Contains(status, []byte("State:\tZ"))
}

// LocalDisk reports whether a folder is known to be on a file system of this host alone.
func LocalDisk(folder string) bool {
	var info unix.Statfs_t
	if unix.Statfs(folder, &info) != nil {
		return false
	}
	const zfs = 0x2fc12fc1
	switch uint32(info.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC,
		unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC, zfs:
		return true
	}
	return false
}
