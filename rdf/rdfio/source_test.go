package rdfio_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func TestFilesArriveInOrderWithProgressToTheLastByte(t *testing.T) {
	want := staff(6000)
	var files []string
	size := 0
	for i, some := range slices.Collect(slices.Chunk(want, 9000)) {
		format := []rdfio.Format{rdfio.NTriples, rdfio.Turtle, rdfio.RDFXML}[i%3]
		text := write(t, format, rdf.Prefixes{fmt.Sprint("p", i): staffNamespace}, some)
		if i%2 == 1 {
			text = packings(t)["gzip"](text)
		}
		files, size = append(files, fmt.Sprint(i, format.Extension()), text), size+len(text)
	}
	var progress []int64
	var prefixes []string
	o := rdfio.Options{
		OnPrefix: func(name, _ string) { prefixes = append(prefixes, name) },
		OnProgress: func(done, total int64) {
			if progress = append(progress, done); total != int64(size) {
				t.Errorf("the total is %d, want %d", total, size)
			}
		},
	}
	got, err := rdfio.Files([]string{save(t, files...)}, o).Collect(t.Context())
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %d of %d quads, and the error %v", len(got), len(want), err)
	}
	if len(progress) < 8 || !slices.IsSorted(progress) || progress[len(progress)-1] != int64(size) {
		t.Errorf("progress went %v, want it to rise to %d", progress, size)
	}
	if want := []string{"p1", "rdf", "p2"}; !slices.Equal(prefixes, want) {
		t.Errorf("got the prefixes %v, want %v", prefixes, want)
	}
}

func TestOfSeveralBadFilesTheFirstIsReported(t *testing.T) {
	dir := save(t, "a.nt", write(t, rdfio.NTriples, nil, staff(2000))+"oops", "b.nt", "oops")
	_, err := rdfio.Files([]string{dir}, rdfio.Options{}).Collect(t.Context())
	if fault := syntaxError(t, err); fault.File != filepath.Join(dir, "a.nt") || fault.Line != 12001 {
		t.Errorf("got %v", err)
	}
}

func TestBlankNodesAreSharedWithinOneReadingOfOneDocumentOnly(t *testing.T) {
	long := strings.Repeat("x", 40)
	for _, format := range rdfio.Formats() {
		text := write(t, format, nil, []rdf.Quad{
			{Subject: "_:b", Predicate: "<a:p>", Object: rdf.Blank(long + "1")},
			{Subject: rdf.Blank(long + "1"), Predicate: "<a:p>", Object: rdf.Blank(long + "2")},
		})
		source := rdfio.Files([]string{save(t, "a.txt", text, "b.txt", text)}, rdfio.Options{})
		nodes := map[rdf.Term]bool{}
		for range 2 {
			quads, err := source.Collect(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			for _, q := range quads {
				nodes[q.Subject], nodes[q.Object] = true, true
			}
		}
		if len(nodes) != 12 {
			t.Errorf("%s: got %d blank nodes, want 3 for each of 2 readings of 2 files", format, len(nodes))
		}
		if kept := parse(t, text, rdfio.Options{KeepBlankLabels: true}); kept[0].Subject != "_:b" {
			t.Errorf("%s: the label became %s", format, kept[0].Subject)
		}
	}
}

func TestBlankLabelsDoNotGrowWithEachExportAndLoad(t *testing.T) {
	quads := sample(false)
	for range 20 {
		quads = parse(t, write(t, rdfio.NTriples, nil, quads), rdfio.Options{})
	}
	if label := quads[2].Subject.Value(); len(label) > 48 {
		t.Errorf("the label is %s", label)
	}
}

func TestTheTargetGraphTakesOnlyTheDefaultGraph(t *testing.T) {
	for _, format := range rdfio.Formats() {
		want := sample(format.HasGraphs())
		text := write(t, format, nil, want)
		for i := range want {
			if want[i].Graph == "" {
				want[i].Graph = "<a:target>"
			}
		}
		assertSame(t, parse(t, text, rdfio.Options{Graph: "<a:target>"}), want)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, o := range []rdfio.Options{{Format: "csv"}, {Base: "relative"}, {Base: "a:x y"}, {Graph: "a:g"}, {Graph: "<g>"}, {Graph: `"g"`}} {
		if _, err := rdfio.Parse("", o); err == nil {
			t.Errorf("accepted %+v", o)
		}
	}
}

// A literal's term is its text without escapes, so one line's term can be the
// very spelling of another's.
func TestAnEscapeIsNeverTakenForTheTermThatItSpells(t *testing.T) {
	got := parse(t, `<a:s> <a:p> "\\n" .`+"\n"+`<a:s> <a:p> "\n" .`+"\n"+`<a:s> <a:p> "x"^^<http://www.w3.org/2001/XMLSchema#string> .`, rdfio.Options{Format: rdfio.NTriples})
	if got[0].Object != `"\n"` || got[1].Object != "\"\n\"" || got[2].Object != `"x"` {
		t.Errorf("got %q", got)
	}
}

func TestAStatementMayBeLargerThanABatch(t *testing.T) {
	const members = 70_000
	quads := parse(t, "<a:g>{<a:s><a:p>[<a:q>("+strings.Repeat("<a:o>", members)+");<a:r>1]}", rdfio.Options{})
	node := testkit.NodeOf(quads, "<a:s>").Get("a:p")
	if len(quads) != 2*members+3 || len(node.Get("a:q").List()) != members || node.Get("a:r").Value() != "1" || quads[len(quads)-1].Graph != "<a:g>" {
		t.Errorf("got %d quads, %d members", len(quads), len(node.Get("a:q").List()))
	}
}

func TestTokensSurviveTheEdgeOfTheWindow(t *testing.T) {
	for _, c := range [][3]string{
		{"@prefix : <a:> .", `:a\,b\;c.d :p <a:x,y;z>,"", """a "" é, >""" @en ,1.5e3;a :C . # a, b` + "\r\n", ""},
		{`<!DOCTYPE x [<!ENTITY e "a>">]><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="a:">`,
			"<e:C rdf:about='a:s' e:q='>&e;'><!-- > --><e:p>é>\r\n&amp;<![CDATA[>]]></e:p></e:C >", "</rdf:RDF>"},
		{"", "<a:s> <a:p> \"é\" .\r\n", ""},
	} {
		want := parse(t, c[0]+c[1]+c[2], rdfio.Options{})
		for _, edge := range []int{8 << 10, 16 << 10} {
			for shift := range len(c[1]) + 1 {
				if got := parse(t, c[0]+strings.Repeat(" ", edge-len(c[0])-shift)+c[1]+c[2], rdfio.Options{}); !slices.Equal(got, want) {
					t.Fatalf("cut after %q: got %q, want %q", c[1][:shift], got, want)
				}
			}
		}
	}
}

func TestErrorsOfTheReaderAndOfEmitComeBack(t *testing.T) {
	failure := errors.New("failure")
	for _, format := range rdfio.Formats() {
		text := write(t, format, nil, staff(200))
		for _, start := range []string{text, text[:len(text)/2], packings(t)["gzip"](text), packings(t)["xz"](text), ""} {
			broken := io.MultiReader(strings.NewReader(start), iotest.ErrReader(failure))
			if _, err := rdfio.Read(broken, "a", rdfio.Options{}).Collect(t.Context()); !errors.Is(err, failure) {
				t.Errorf("%s, reading: got %v", format, err)
			}
		}
		source := rdfio.Read(strings.NewReader(text), "", rdfio.Options{})
		if err := source(t.Context(), func(*rdf.Batch) error { return failure }); !errors.Is(err, failure) {
			t.Errorf("%s, emitting: got %v", format, err)
		}
	}
}

func TestCancellationStopsEndlessInput(t *testing.T) {
	for format, text := range map[rdfio.Format][2]string{
		rdfio.NTriples: {"", "<a:s> <a:p> <a:o> .\n"},
		rdfio.Turtle:   {"<a:s> <a:p> 0", ", 1"},
		rdfio.RDFXML:   {`<e:C xmlns:e="a:">`, "<e:p/>"},
		rdfio.JSONLD:   {"[", `{"a:p": [1, 2, 3, 4, 5, 6, 7, 8]},`},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		source := rdfio.Read(io.MultiReader(strings.NewReader(text[0]), &endless{text: text[1]}), "", rdfio.Options{Format: format})
		if err := source(ctx, func(*rdf.Batch) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", format, err)
		}
		cancel()
	}
}

func TestVeryLongTermsAreNotReadFarAhead(t *testing.T) {
	line := `<a:s> <a:p> "` + strings.Repeat("x", 5<<20) + "\" .\n"
	enough := errors.New("enough")
	for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.Turtle} {
		synctest.Test(t, func(t *testing.T) {
			in := &endless{text: line}
			err := rdfio.Read(in, "", rdfio.Options{Format: format})(t.Context(), func(*rdf.Batch) error {
				synctest.Wait() // until the readers can go no further
				return enough
			})
			if !errors.Is(err, enough) || in.read > 4*len(line) {
				t.Errorf("%s: read %d lines, and got the error %v", format, in.read/len(line), err)
			}
		})
	}
}

func TestStandardInputIsReadAndCanBeAbandoned(t *testing.T) {
	o := rdfio.Options{Stdin: strings.NewReader("<> <a:p> <a:o> .")}
	if got, err := rdfio.Files([]string{"-"}, o).Collect(t.Context()); err != nil || len(got) != 1 {
		t.Errorf("got %v and the error %v", got, err)
	}

	silent, keyboard := io.Pipe()
	defer keyboard.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		_, _ = keyboard.Write([]byte("<a:s>"))
	}()
	if _, err := rdfio.Files([]string{"-"}, rdfio.Options{Stdin: silent}).Collect(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLehighsFilesAgreeAcrossSyntaxes(t *testing.T) {
	dir := testkit.Suite(t, "lubm")
	read := func(name string) map[rdf.Quad]bool {
		quads, err := rdfio.Files([]string{filepath.Join(dir, name)}, rdfio.Options{Base: "a:file"}).Collect(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		set := map[rdf.Quad]bool{}
		for _, q := range quads {
			set[q] = true
		}
		return set
	}
	xml := read("uba")
	if turtle := read("University0.ttl.gz"); !maps.Equal(xml, turtle) || len(xml) < 100_000 {
		t.Errorf("RDF/XML gives %d triples and Turtle %d, or others", len(xml), len(turtle))
	}
	for q := range read("uba-head.nt.gz") {
		if !xml[q] {
			t.Fatalf("only N-Triples gives %v", q)
		}
	}
}
