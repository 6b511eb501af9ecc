package main

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

// patience is how long a test waits for what should take a moment.
const patience = 2 * time.Minute

// cleanEnvironment keeps the developer's own settings, such as SCOPS_DB, out of the tests.
func cleanEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SCOPS_") })
}

func command(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "scops", args...)
	cmd.Env = append(cleanEnvironment(), "TMPDIR="+t.TempDir())
	return cmd
}

// output runs scops, which must succeed, and returns its standard output.
func output(t *testing.T, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := command(t, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("scops %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(out)
}

// A runningServer is a process of scops serve that a test started.
type runningServer struct {
	cmd    *exec.Cmd
	url    string
	stdout *bufio.Reader // after the line with the URL
	log    bytes.Buffer  // to be read only when the process has ended
}

func launch(cmd *exec.Cmd) (*runningServer, error) {
	s := &runningServer{cmd: cmd}
	cmd.Stderr = &s.log
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	s.stdout = bufio.NewReader(stdout)
	if _, err := fmt.Fscanf(s.stdout, "SPARQL endpoint %s\n", &s.url); err != nil {
		s.kill()
		return nil, fmt.Errorf("the server printed no URL: %w\n%s", err, &s.log)
	}
	return s, nil
}

func serve(t *testing.T, args ...string) *runningServer {
	t.Helper()
	return serveWith(t, command(t, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...))
}

func serveWith(t *testing.T, cmd *exec.Cmd) *runningServer {
	t.Helper()
	s, err := launch(cmd)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.kill)
	return s
}

// kill ends the process with SIGKILL, unless it has ended.
func (s *runningServer) kill() {
	_ = s.cmd.Process.Kill()
	_ = s.cmd.Wait()
}

// post sends a form, given as names and values, and asks for CSV.
func (s *runningServer) post(route string, form ...string) (status int, body string, err error) {
	values := url.Values{}
	for pair := range slices.Chunk(form, 2) {
		values.Set(pair[0], pair[1])
	}
	request, err := http.NewRequest(http.MethodPost, s.route(route), strings.NewReader(values.Encode()))
	if err != nil {
		return 0, "", err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "text/csv, */*;q=0.1")
	response, err := (&http.Client{Timeout: patience}).Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return response.StatusCode, string(text), err
}

func (s *runningServer) route(name string) string { return strings.TrimSuffix(s.url, "sparql") + name }

func (s *runningServer) mustPost(t *testing.T, route string, form ...string) string {
	t.Helper()
	status, body, err := s.post(route, form...)
	if err != nil || status != http.StatusOK {
		t.Fatalf("%s %q: status %d, %v\n%.1000s", route, form, status, err, body)
	}
	return body
}

// rows returns the solutions of a query, each as its values joined by tabs.
func (s *runningServer) rows(t *testing.T, query string, form ...string) (rows []string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(s.mustPost(t, "sparql", append(form, "query", query)...))).ReadAll()
	if err != nil || len(records) == 0 {
		t.Fatalf("the answer is not CSV: %v", err)
	}
	for _, record := range records[1:] {
		rows = append(rows, strings.Join(record, "\t"))
	}
	return rows
}
