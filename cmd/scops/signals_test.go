//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func kills() int {
	if os.Getenv("SCOPS_CI") != "" {
		return 25
	}
	return 5
}

// Update n moves a counter from n-1 to n and adds an entry, so a lost or partial
// commit shows as a disagreement between the two.
func TestAcknowledgedUpdatesSurviveSIGKILL(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	output(t, "update", "--db", db, "INSERT DATA { <urn:counter> <urn:at> 0 }")
	random := rand.New(rand.NewPCG(1, 2))
	acknowledged := 0
	for range kills() + 1 {
		s := serve(t, "--db", db)
		counter := s.rows(t, "SELECT ?n { <urn:counter> <urn:at> ?n }")
		if !slices.Equal(counter, []string{strconv.Itoa(acknowledged)}) {
			acknowledged++ // the update in flight may have been committed
		}
		entries := s.rows(t, "SELECT ?n { GRAPH <urn:log> { ?entry <urn:number> ?n } }")
		if !slices.Equal(counter, []string{strconv.Itoa(acknowledged)}) || len(entries) != acknowledged {
			t.Fatalf("the counter is at %q with %d entries, want %d", counter, len(entries), acknowledged)
		}
		for first := true; ; first = false {
			status, body, err := s.post("update", "update", fmt.Sprintf(`DELETE DATA { <urn:counter> <urn:at> %d } ;
				INSERT DATA { <urn:counter> <urn:at> %d GRAPH <urn:log> { <urn:entry:%[2]d> <urn:number> %[2]d } }`,
				acknowledged, acknowledged+1))
			if err != nil && !first {
				break
			}
			if status != http.StatusOK {
				t.Fatalf("status %d, %v: %s", status, err, body)
			}
			if acknowledged++; first {
				time.AfterFunc(time.Duration(random.Int64N(int64(60*time.Millisecond))), func() { _ = s.cmd.Process.Kill() })
			}
		}
		s.kill()
	}
}

func TestALoadKilledAtAnyMomentIsAllOrNothing(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	size := func(graph string) string {
		return output(t, "query", "--db", db, "--reasoning", "none", "SELECT (COUNT(*) AS ?n) { GRAPH <"+graph+"> { ?s ?p ?o } }")
	}
	start := time.Now()
	output(t, "load", "--db", db, "--graph", "urn:whole", "--lubm", "2")
	took := time.Since(start)
	all, nothing := size("urn:whole"), size("urn:absent")

	for i := range kills() {
		graph := fmt.Sprint("urn:killed:", i)
		load := command(t, "load", "--db", db, "--graph", graph, "--lubm", "2")
		if err := load.Start(); err != nil {
			t.Fatal(err)
		}
		timer := time.AfterFunc(took*time.Duration(i+1)/time.Duration(kills()), func() { _ = load.Process.Kill() })
		finished := load.Wait() == nil
		timer.Stop()
		if got := size(graph); got != all && (finished || got != nothing) {
			t.Fatalf("load %d (finished: %t) left %q, want %q or nothing", i, finished, got, all)
		}
	}
	output(t, "load", "--db", db, "--lubm", "1")
	if got := size("urn:whole"); got != all {
		t.Errorf("the first graph now has %q, want %q", got, all)
	}
}

func TestSIGTERMLetsARunningUploadFinish(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	s := serve(t, "--db", db, "--drain", patience.String())
	body, upload := io.Pipe()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, s.route("store?default"), body)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/n-triples")
	request.Header.Set("Expect", "100-continue") // so the body is first read once the handler runs
	status := make(chan string, 1)
	go func() {
		response, err := (&http.Client{Transport: &http.Transport{ExpectContinueTimeout: patience}}).Do(request)
		if err != nil {
			status <- err.Error()
			return
		}
		response.Body.Close()
		status <- response.Status
	}()
	fmt.Fprintln(upload, "<urn:a> <urn:p> <urn:before> .")
	if err := s.cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	awaitRefusal(t, s.url)
	fmt.Fprintln(upload, "<urn:a> <urn:p> <urn:after> .")
	upload.Close()

	if got := <-status; !strings.HasPrefix(got, "20") {
		t.Errorf("the upload ended with %s", got)
	}
	if err := s.cmd.Wait(); err != nil {
		t.Errorf("the server ended with %v\n%s", err, &s.log)
	}
	if got := output(t, "export", "--db", db); strings.Count(got, "\n") != 2 {
		t.Errorf("the database holds:\n%s", got)
	}
}

// awaitRefusal returns when a server takes no new connections.
func awaitRefusal(t *testing.T, address string) {
	u, _ := url.Parse(address)
	for start := time.Now(); time.Since(start) < patience; time.Sleep(10 * time.Millisecond) {
		connection, err := net.Dial("tcp", u.Host)
		if err != nil {
			return
		}
		connection.Close()
	}
	t.Fatal("the server still takes connections")
}

func TestCtrlCStopsACommandAndRemovesItsTemporaryDatabase(t *testing.T) {
	data := filepath.Join(t.TempDir(), "data.nt")
	var triples bytes.Buffer
	for i := range 1000 {
		fmt.Fprintf(&triples, "<urn:s> <urn:p> \"%d\" .\n", i)
	}
	if err := os.WriteFile(data, triples.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	for name, args := range map[string][]string{
		"waiting for input": {"export", "--data", "-"},
		"generating":        {"serve", "--listen", "127.0.0.1:0", "--lubm", "100000"},
		"querying":          {"query", "--data", data, endlessQuery},
	} {
		t.Run(name, func(t *testing.T) {
			cmd, temporary := command(t, args...), t.TempDir()
			var stderr bytes.Buffer
			cmd.Env, cmd.Stderr = append(cmd.Env, "TMPDIR="+temporary), &stderr
			if _, err := cmd.StdinPipe(); err != nil {
				t.Fatal(err)
			}
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			left := func() []string { names, _ := filepath.Glob(filepath.Join(temporary, "*")); return names }
			for start := time.Now(); len(left()) == 0 && time.Since(start) < patience; {
				time.Sleep(10 * time.Millisecond)
			}
			time.Sleep(200 * time.Millisecond) // to get well into the work
			_ = cmd.Process.Signal(os.Interrupt)
			_ = cmd.Wait()
			if cmd.ProcessState.ExitCode() != statusFailed || !strings.Contains(stderr.String(), "interrupted") || len(left()) > 0 {
				t.Errorf("%s, left %q behind, and said:\n%s", cmd.ProcessState, left(), &stderr)
			}
		})
	}
}

// endlessQuery looks at every four triples, and holds nothing.
const endlessQuery = `SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l
	FILTER(CONCAT(STR(?c), STR(?f), STR(?i)) = STR(?l)) }`

func TestAClosedPipeEndsACommandQuietly(t *testing.T) {
	cmd := command(t, "lubm", "generate", "--universities", "100000", "--out", "-")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	stdout.Close()
	if err := cmd.Wait(); err == nil || stderr.Len() > 0 {
		t.Errorf("ended with %v and said %q", err, &stderr)
	}
}
