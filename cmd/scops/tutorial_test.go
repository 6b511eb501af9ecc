package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
)

// TestTheTutorialPrintsWhatItShows saves each file of the tutorial under the
// name in its first line, and runs each command that follows a prompt.
func TestTheTutorialPrintsWhatItShows(t *testing.T) {
	shell := testkit.Tool(t, "sh")
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	blankNode := regexp.MustCompile(`_:\w+`)
	commands := 0
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		switch language, text := block[1], block[2]; language {
		case "turtle", "prolog":
			if err := os.WriteFile(filepath.Join(dir, strings.Fields(text)[1]), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
		case "console":
			for _, exchange := range regexp.MustCompile(`(?m)^\$ `).Split(text, -1)[1:] {
				line, want, _ := strings.Cut(exchange, "\n")
				var stderr bytes.Buffer
				cmd := exec.CommandContext(t.Context(), shell, "-c", line)
				cmd.Dir, cmd.Env, cmd.Stderr = dir, cleanEnvironment(), &stderr
				got, err := cmd.Output()
				if err != nil || blankNode.ReplaceAllString(string(got), "_:") != blankNode.ReplaceAllString(want, "_:") {
					t.Fatalf("%s: %v\n%s\nprinted:\n%s\nthe tutorial shows:\n%s", line, err, &stderr, got, want)
				}
				commands++
			}
		}
	}
	if prompts := strings.Count(string(page), "\n$ "); commands == 0 || commands != prompts {
		t.Errorf("ran %d of the tutorial's %d commands", commands, prompts)
	}
}
