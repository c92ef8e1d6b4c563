// Package system asks the operating system about time, memory and file systems.
package system

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
)

// memory is the most that this process can hope to use, in bytes.
var memory = sync.OnceValue(func() float64 {
	limit := physicalMemory()
	groups, _ := os.ReadFile("/proc/self/cgroup") // absent where there are no control groups
	_, group, _ := strings.Cut(strings.TrimSpace(string(groups)), "0::")
	files := []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	for ; strings.Contains(group, "/"); group = group[:strings.LastIndex(group, "/")] {
		files = append(files, "/sys/fs/cgroup"+group+"/memory.max")
	}
	for _, file := range files {
		text, _ := os.ReadFile(file)
		if bytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
			limit = min(limit, bytes)
		}
	}
	return limit
})

// CheckMemory refuses work that needs more memory than the machine, or the job, has.
func CheckMemory(what string, bytes float64) error {
	if bytes > 0.9*memory() {
		return fmt.Errorf("%s would need %.1f GB of memory, and there is %.1f GB", what, bytes/1e9, memory()/1e9)
	}
	return nil
}
