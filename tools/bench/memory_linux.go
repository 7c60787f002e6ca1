package main

import (
	"os"
	"syscall"
)

// peakBytes returns the largest resident size of a process that has ended.
func peakBytes(state *os.ProcessState) float64 {
	return 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
