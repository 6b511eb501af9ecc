package lubm

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

//go:embed queries/*.rq
var queryFiles embed.FS

//go:embed answers.tsv
var answers string

// A Query is a SPARQL query on the data set.
type Query struct {
	Name string // q01 to q14, or x01 to x10
	Text string
}

// Queries returns the benchmark's 14 queries.
func Queries() []Query { return numbered("q") }

// HardQueries returns ten further queries that are hard for a reasoner which
// works at query time: variable classes and predicates, negation, aggregates, paths.
func HardQueries() []Query { return numbered("x") }

func numbered(series string) []Query {
	var queries []Query
	for {
		name := fmt.Sprintf("%s%02d", series, len(queries)+1)
		text, err := queryFiles.ReadFile("queries/" + name + ".rq")
		if err != nil {
			return queries
		}
		queries = append(queries, Query{name, string(text)})
	}
}

// An Answer identifies the complete answer to a query under OWL 2 RL.
type Answer struct {
	Rows   int
	Digest string // see [Digest]; empty where only the number of rows is known
}

// Answer returns the answer on so many universities, generated from index 0
// with seed 0, if it is known.
func (q Query) Answer(universities int) (Answer, bool) {
	if q.Selective() {
		universities = min(universities, 1)
	}
	for line := range strings.Lines(answers) {
		if rest, ok := strings.CutPrefix(line, fmt.Sprintf("%s\t%d\t", q.Name, universities)); ok {
			count, digest, _ := strings.Cut(rest, "\t")
			rows, err := strconv.Atoi(count)
			return Answer{rows, strings.TrimSpace(digest)}, err == nil
		}
	}
	return Answer{}, false
}

// Selective reports whether q is one of the nine benchmark queries that ask
// about University0 alone, and so have one answer at every size.
func (q Query) Selective() bool {
	return slices.Contains([]string{"q01", "q03", "q04", "q05", "q07", "q08", "q10", "q11", "q12"}, q.Name)
}

// Digest sorts rows and returns 16 hex digits of the SHA-256 of their lines. A
// row is the selected values joined by tabs: an IRI without brackets, a
// literal's lexical form, or nothing if unbound.
func Digest(rows []string) string {
	slices.Sort(rows)
	hash := sha256.New()
	var line []byte
	for _, row := range rows {
		line = append(append(line[:0], row...), '\n')
		hash.Write(line)
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}
