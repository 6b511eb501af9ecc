package endpoint_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/sparqlfront/endpoint"
)

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Env = append(os.Environ(), "no_proxy=*")
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return string(output)
}

func TestCurlQueriesUpdatesAndUploads(t *testing.T) {
	program := testkit.Tool(t, "curl")
	s := start(t, setup{Config: endpoint.Config{Token: token}})
	file := filepath.Join(t.TempDir(), "animals.ttl")
	if err := os.WriteFile(file, []byte(animals+strings.Repeat("# enough for curl to ask before it sends\n", 40_000)), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		want string
		args []string
	}{
		{`"inserted":2`, []string{"-u", ":" + token, "-T", file, s.url + "/store?default"}},
		{`"inserted":2`, []string{"-u", ":" + token, "--data-binary", "@" + file, s.url + "/store?graph=a:1"}},
		{`"inserted":2`, []string{"--anyauth", "-u", ":" + token, "-F", "file=@" + file, s.url + "/store?graph=a:2"}},
		{`"inserted":1`, []string{"--oauth2-bearer", token, "--data-urlencode", "update=" + prologue + "INSERT DATA { :kit a :Cat }", s.url + "/update"}},
		{`"value":"http://example.org/kit"`, []string{"--data-urlencode", "query=" + whichAnimals, s.url + "/sparql"}},
		{"http://example.org/tom\r\n", []string{"-G", "-H", "Accept: text/csv", "--data-urlencode", "query=" + whichAnimals, s.url + "/sparql"}},
		{"sd:endpoint", []string{"--compressed", s.url + "/sparql"}},
	} {
		if got := run(t, program, append([]string{"--silent", "--show-error", "--fail-with-body"}, c.args...)...); !strings.Contains(got, c.want) {
			t.Errorf("curl %q:\n%s\nwant %s", c.args, got, c.want)
		}
	}
}

func TestSPARQLWrapperAndRDFLib(t *testing.T) {
	// The system's interpreter is the one that sees the system's packages.
	python := testkit.Tool(t, "/usr/bin/python3")
	if err := exec.Command(python, "-c", "import rdflib, SPARQLWrapper").Run(); err != nil && os.Getenv("SCOPS_CI") == "" {
		t.Skip("needs python3-rdflib and python3-sparqlwrapper")
	}
	run(t, python, filepath.Join("testdata", "clients.py"), start(t, setup{}).load(animals).url)
}
