package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A measurement is of one process. The zero value is of none.
type measurement struct {
	seconds, mebibytes float64
	answers            int
	refused            bool
}

func (m measurement) String() string {
	switch {
	case m.refused:
		return "refused"
	case m.seconds == 0:
		return "not run"
	}
	return fmt.Sprintf("%.2f s, %.0f MiB", m.seconds, m.mebibytes)
}

// against says how much faster and smaller m is than another measurement.
func (m measurement) against(other measurement) string {
	if other.seconds == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f× as fast, %.0f%% of the memory", other.seconds/m.seconds, 100*m.mebibytes/other.mebibytes)
}

// measure runs a command, and counts as answers the lines that have a prefix.
func measure(ctx context.Context, prefix, command string, args ...string) (measurement, error) {
	cmd := exec.CommandContext(ctx, command, args...)
	var m measurement
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return m, err
	}
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return m, err
	}
	lines := bufio.NewScanner(stdout)
	lines.Buffer(make([]byte, 1<<20), 1<<30)
	for wanted := []byte(prefix); lines.Scan(); {
		if bytes.HasPrefix(lines.Bytes(), wanted) {
			m.answers++
		}
	}
	if err := errors.Join(lines.Err(), cmd.Wait()); err != nil {
		if strings.Contains(stderr.String(), "stratified") {
			return measurement{refused: true}, nil
		}
		return m, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	m.seconds = time.Since(start).Seconds()
	m.mebibytes = peakMebibytes(cmd.ProcessState)
	return m, nil
}

// measureScops returns the median run of "scops datalog run".
func (l *lab) measureScops(ctx context.Context, args ...string) (measurement, error) {
	runs := make([]measurement, max(l.repeat, 1))
	for i := range runs {
		var err error
		runs[i], err = measure(ctx, "", l.scops, append([]string{"datalog", "run"}, args...)...)
		if err != nil || runs[i].refused {
			return runs[i], err
		}
	}
	slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
	return runs[len(runs)/2], agree(strings.Join(args, " "), runs...)
}

// agree returns an error unless all that ran gave equally many answers.
func agree(program string, runs ...measurement) error {
	for _, m := range runs {
		if m.seconds > 0 && m.answers != runs[0].answers {
			return fmt.Errorf("%s: one run gave %d answers and another %d", program, runs[0].answers, m.answers)
		}
	}
	return nil
}
