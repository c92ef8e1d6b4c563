package system

import (
	"math"
	"path/filepath"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

func physicalMemory() float64 {
	var kibibytes uint64
	ask := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if ok, _, _ := ask.Call(uintptr(unsafe.Pointer(&kibibytes))); ok == 0 {
		return math.Inf(1)
	}
	return float64(kibibytes) * 1024
}

// CPUTime is the processor time that this process has used, on all cores.
func CPUTime() time.Duration {
	var created, ended, kernel, user windows.Filetime
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &ended, &kernel, &user) // the handle is always valid
	ticks := func(t windows.Filetime) time.Duration {
		return time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)
	}
	return 100 * (ticks(kernel) + ticks(user))
}

// Alive reports whether a process of this host exists.
func Alive(pid int) bool {
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, uint32(pid))
	if err != nil {
		return false
	}
	defer func() { _ = windows.CloseHandle(process) }()
	const stillActive = 259
	var status uint32
	return windows.GetExitCodeProcess(process, &status) == nil && status == stillActive
}

// LocalDisk reports whether a folder is known to be on a file system of this host alone.
func LocalDisk(folder string) bool {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(folder) + `\`)
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_FIXED
}
