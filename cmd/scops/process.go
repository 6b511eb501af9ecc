package main

import (
	"errors"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scops/scops"
)

// A process holds what is set up once, around whichever command runs.
type process struct {
	started bool // the command line was understood

	cpuProfilePath, heapProfilePath string
	cpuProfile                      *os.File
	ballast                         []byte
}

func (p *process) addFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&p.cpuProfilePath, "cpuprofile", "", "write a CPU profile to `FILE`")
	flags.StringVar(&p.heapProfilePath, "memprofile", "", "write a profile of allocations to `FILE`")
	flags.Lookup("cpuprofile").Hidden = true
	flags.Lookup("memprofile").Hidden = true
}

func (p *process) start(cmd *cobra.Command) (err error) {
	if err := errors.Join(applyEnvironment(cmd), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
		return err
	}
	if flag := cmd.Flags().Lookup("memory"); flag != nil {
		size := flag.Value.(*byteSize)
		if *size == 0 {
			*size = defaultMemory()
		}
		if err := p.limitMemory(int64(*size)); err != nil {
			return err
		}
	}
	p.started = true
	if cmd.Name() != "serve" { // a server takes its time to drain
		exitSoonAfter(cmd.Context())
	}
	if p.cpuProfilePath == "" {
		return nil
	}
	if p.cpuProfile, err = os.Create(p.cpuProfilePath); err != nil {
		return err
	}
	return pprof.StartCPUProfile(p.cpuProfile)
}

func (p *process) finish() error {
	var err error
	if p.cpuProfile != nil {
		pprof.StopCPUProfile()
		err = p.cpuProfile.Close()
	}
	if p.heapProfilePath != "" {
		runtime.GC()
		err = errors.Join(err, writeFile(p.heapProfilePath, func(f *os.File) error {
			return pprof.Lookup("allocs").WriteTo(f, 0)
		}))
	}
	return err
}

// limitMemory tells the garbage collector about --memory.
func (p *process) limitMemory(limit int64) error {
	if least := byteSize(32 << 20); limit < int64(least) {
		return usagef("--memory must be at least %s", &least)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit)
	}
	// The collector paces itself by the live heap, and so runs all the time while
	// that is small. Pages that are never touched raise the floor and cost nothing.
	p.ballast = make([]byte, min(limit/32, 64<<20))
	return nil
}

// defaultMemory is half of what the machine or the container has, where Linux tells.
func defaultMemory() byteSize {
	meminfo, _ := os.ReadFile("/proc/meminfo")
	fields := strings.Fields(string(meminfo))
	if len(fields) < 2 || fields[0] != "MemTotal:" {
		return scops.DefaultMemory
	}
	kibibytes, err := strconv.ParseInt(fields[1], 10, 64)
	if err != nil {
		return scops.DefaultMemory
	}
	total := kibibytes << 10
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return byteSize(total / 2 &^ (1<<20 - 1))
}
