//go:build !unix

package main

import (
	"math"
	"os"
)

// peakMebibytes is not a number where the system does not tell it.
func peakMebibytes(*os.ProcessState) float64 { return math.NaN() }
