package memory

import (
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// heapLimit returns how large the heap may be once it has a further block of so many bytes.
func heapLimit(stats *runtime.MemStats, block float64) float64 {
	const kB = 1024
	status, system := read("/proc/self/status"), read("/proc/meminfo")
	held := kB * field(status, "RssAnon:", 0)
	limit := held + min(kB*(field(system, "MemAvailable:", math.Inf(1))+field(system, "SwapFree:", 0)), leftInGroups())
	for resource, used := range map[int]string{syscall.RLIMIT_AS: "VmSize:", syscall.RLIMIT_DATA: "VmData:"} {
		var r syscall.Rlimit
		if syscall.Getrlimit(resource, &r) != nil {
			continue
		}
		// Go never unmaps what it has freed, so that serves a block only if it is ample.
		left := float64(r.Cur) - kB*field(status, used, 0)
		if idle := float64(stats.HeapIdle); idle > 2*block {
			left += idle
		}
		limit = min(limit, float64(stats.HeapInuse)+left)
	}
	return limit
}

// leftInGroups returns the least that any control group of this process has left, not counting cached files.
func leftInGroups() float64 {
	left := math.Inf(1)
	for line := range strings.Lines(read("/proc/self/cgroup")) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 || parts[1] != "" && parts[1] != "memory" {
			continue
		}
		root, limit, used := "/sys/fs/cgroup", "memory.max", "anon "
		if parts[1] == "memory" {
			root, limit, used = root+"/memory", "memory.limit_in_bytes", "total_rss "
		}
		for group := filepath.Join(root, parts[2]); strings.HasPrefix(group, root); group = filepath.Dir(group) {
			left = min(left, field(read(filepath.Join(group, limit)), "", math.Inf(1))-field(read(filepath.Join(group, "memory.stat")), used, 0))
		}
	}
	return left
}

// read returns "" for a file that this system lacks.
func read(path string) string {
	text, _ := os.ReadFile(path)
	return string(text)
}

// field returns the number after a line's label, or otherwise.
func field(text, label string, otherwise float64) float64 {
	for line := range strings.Lines(text) {
		if rest, found := strings.CutPrefix(line, label); found {
			if v, err := strconv.ParseFloat(strings.TrimSuffix(strings.TrimSpace(rest), " kB"), 64); err == nil {
				return v
			}
		}
	}
	return otherwise
}
