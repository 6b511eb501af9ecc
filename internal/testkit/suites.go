// Package testkit is what the tests of several rooms share.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Suite returns the path of a file or folder of the outside test material that
// SCOPS_SUITES names. It skips the test if the variable is not set, and fails
// it if the variable is set and the path is missing.
func Suite(t testing.TB, path ...string) string {
	t.Helper()
	root := os.Getenv("SCOPS_SUITES")
	if root == "" {
		t.Skipf("needs %s: set SCOPS_SUITES to the folder of outside test suites", filepath.Join(path...))
	}
	full := filepath.Join(append([]string{root}, path...)...)
	if _, err := os.Stat(full); err != nil {
		t.Fatalf("SCOPS_SUITES is set, but: %v", err)
	}
	return full
}

// Tool returns the path of an outside program. Without it the test is skipped,
// or fails if SCOPS_CI is set, as .ci/run sets it.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		if os.Getenv("SCOPS_CI") != "" {
			t.Fatalf("%s is required: %v", name, err)
		}
		t.Skipf("needs the program %s", name)
	}
	return path
}
