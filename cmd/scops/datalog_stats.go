package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/scops/scops/reasoner"
)

// datalogStats is what --stats prints.
type datalogStats struct {
	report         *reasoner.Report
	evaluated      bool
	reading, total time.Duration
}

func (s datalogStats) write(w io.Writer) error {
	var out strings.Builder
	line := func(name, format string, values ...any) {
		fmt.Fprintf(&out, "%-28s %s\n", name+":", fmt.Sprintf(format, values...))
	}
	r := s.report
	line("strategy", "%s", r.Strategy)
	for _, pass := range r.Passes {
		line("pass "+pass.Name, "%d rules, %d predicates", pass.Rules, pass.Predicates)
	}
	line("rules subsumed", "%d", r.Subsumed)
	line("subsumption tests", "%d made, %d spared", r.Tests, r.Spared)
	if s.evaluated {
		line("facts derived", "%d", r.Derived)
		line("answers", "%d", r.Rows)
	}
	line("time reading", "%.3f s", s.reading.Seconds())
	line("time in all", "%.3f s", s.total.Seconds())
	line("peak memory", "%.1f MiB", float64(datalogPeakMemory())/(1<<20))
	_, err := io.WriteString(w, out.String())
	return err
}

// datalogPeakMemory returns the most bytes that the process has held. Where the
// system does not tell, it is what the Go runtime has reserved, a little more.
func datalogPeakMemory() uint64 {
	status, _ := os.ReadFile("/proc/self/status")
	if _, rest, found := strings.Cut(string(status), "VmHWM:"); found {
		var kibibytes uint64
		if _, err := fmt.Sscan(rest, &kibibytes); err == nil {
			return kibibytes << 10
		}
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Sys
}
