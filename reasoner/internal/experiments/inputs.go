package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// file returns the path of a file in the work directory, which write fills
// unless an earlier series left it there.
func (l *lab) file(name string, write func(w io.Writer) error) (string, error) {
	path := filepath.Join(l.work, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	partial, err := os.Create(path + ".partial")
	if err != nil {
		return "", err
	}
	buffered := bufio.NewWriter(partial)
	if err := errors.Join(write(buffered), buffered.Flush(), partial.Close()); err != nil {
		return "", err
	}
	return path, os.Rename(partial.Name(), path)
}

func (l *lab) text(name, content string) (string, error) {
	path := filepath.Join(l.work, name)
	return path, os.WriteFile(path, []byte(content+"\n"), 0o644)
}

// graph writes arcs from each node in turn to a random one, so that they are
// sorted by neither end.
func (l *lab) graph(predicate string, nodes, arcs int) (string, error) {
	return l.file(fmt.Sprintf("%s-%d-%d.lp", predicate, nodes, arcs), func(w io.Writer) error {
		rng := rand.New(rand.NewPCG(1, 2))
		for i := range arcs {
			fmt.Fprintf(w, "%s(%d,%d).\n", predicate, i%nodes, rng.IntN(nodes))
		}
		return nil
	})
}

// tree writes a tree in which each node has a random parent of about a third of
// its number, which makes the generations wide.
func (l *lab) tree(nodes int) (string, error) {
	return l.file(fmt.Sprintf("tree-%d.lp", nodes), func(w io.Writer) error {
		rng := rand.New(rand.NewPCG(1, 2))
		for child := 1; child < nodes; child++ {
			fmt.Fprintf(w, "parent(%d,%d).\n", child, child/4+rng.IntN(child/6+1))
		}
		return nil
	})
}

// ontologyFacts writes the benchmark's data as its rules expect them: class C
// is isC/1, property p is p/2, and every term is a string.
func (l *lab) ontologyFacts(ctx context.Context) (string, error) {
	return l.file(fmt.Sprintf("universities-%d.lp", l.universities), func(w io.Writer) error {
		generate := exec.CommandContext(ctx, l.scops, "lubm", "generate", "--universities", strconv.Itoa(l.universities), "--out", "-")
		generate.Stderr = os.Stderr
		triples, err := generate.StdoutPipe()
		if err != nil {
			return err
		}
		if err := generate.Start(); err != nil {
			return err
		}
		localName := func(iri string) string { return iri[strings.LastIndexAny(iri, "#/")+1:] }
		lines := bufio.NewScanner(triples)
		for lines.Scan() {
			terms := strings.SplitN(strings.TrimSuffix(lines.Text(), " ."), " ", 3)
			for i := range terms {
				terms[i] = strings.Trim(terms[i], `<>"`)
			}
			if property := localName(terms[1]); property == "type" {
				fmt.Fprintf(w, "is%s(%q).\n", localName(terms[2]), terms[0])
			} else {
				fmt.Fprintf(w, "%s(%q,%q).\n", property, terms[0], terms[2])
			}
		}
		return errors.Join(lines.Err(), generate.Wait())
	})
}
