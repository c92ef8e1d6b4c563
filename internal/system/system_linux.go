package system

import (
	"bytes"
	"fmt"
	"os"
	"unsafe"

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

// Scattered makes a slice that will be read at random places. Huge pages spare most misses of the TLB.
func Scattered[T uint32 | int32 | uint64](length int) []T {
	const page = 2 << 20
	size := int(unsafe.Sizeof(T(0)))
	if length*size < page/8 {
		return make([]T, length)
	}
	whole := (length*size + page - 1) / page * page
	room := make([]T, (whole+page)/size)
	room = room[-uintptr(unsafe.Pointer(&room[0]))%page/uintptr(size):]
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&room[0])), whole), unix.MADV_HUGEPAGE) // only advice
	return room[:length:length]
}
