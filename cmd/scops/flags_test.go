package main

import (
	"testing"
	"time"
)

func TestSizesAreReadAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]byteSize{
		"512MiB": 512 << 20, "4g": 4 << 30, "1.5 GiB": 3 << 29, "2GB": 2e9, "100": 100, "64Mi": 64 << 20, "0": 0,
	} {
		if got := new(byteSize); got.Set(text) != nil || *got != want {
			t.Errorf("%q is %d, want %d", text, *got, want)
		}
	}
	for _, text := range []string{"", "MiB", "-1MiB", "lots", "NaN", "Inf", "1e30", "5PiB", "1MM"} {
		if new(byteSize).Set(text) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestTimesAreSecondsUnlessTheyHaveAUnit(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"30": 30 * time.Second, "0.5": 500 * time.Millisecond, "500ms": 500 * time.Millisecond, "1m30s": 90 * time.Second, "0": 0,
	} {
		if got := new(duration); got.Set(text) != nil || time.Duration(*got) != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"", "-1", "-1s", "soon", "NaN", "1e30"} {
		if new(duration).Set(text) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
