//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakMebibytes returns the most memory that a process held.
func peakMebibytes(state *os.ProcessState) float64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return 0
	case runtime.GOOS == "darwin": // which counts bytes
		return float64(usage.Maxrss) / (1 << 20)
	}
	return float64(usage.Maxrss) / 1024
}
