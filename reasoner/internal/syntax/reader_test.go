package syntax

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/reasoner/internal/ast"
	"github.com/scops/scops/reasoner/internal/database"
)

// listing spells all that a reader holds: rules, sorted facts and the query.
func listing(r *Reader) string {
	printer := ast.Printer(r.format)
	var rules, facts []string
	for _, rule := range r.db.AllRules {
		rules = append(rules, printer.Rule(rule))
	}
	for _, relation := range r.db.Relations {
		if relation.Arity == 0 {
			facts = append(facts, slices.Repeat([]string{relation.Name + "."}, min(relation.Size(), 1))...)
			continue
		}
		tuples := relation.Run().Tuples()
		for row := range tuples.Len() {
			atom := relation.Of()
			for _, column := range tuples {
				atom.Args = append(atom.Args, ast.Const(column[row]))
			}
			facts = append(facts, printer.Atom(atom)+".")
		}
	}
	slices.Sort(facts)
	if r.Goal != nil {
		facts = append(facts, printer.Atom(*r.Goal)+"?")
	}
	return strings.Join(append(rules, facts...), " ")
}

func read(t *testing.T, text string, bufferBytes int) (string, *Error) {
	t.Helper()
	r := NewReader(database.New(budget.New(nil, 1<<20, "--memory")))
	r.bufferBytes = bufferBytes
	err := r.Read(t.Context(), "f.lp", strings.NewReader(text))
	if err == nil {
		err = r.Stratified()
	}
	var fault *Error
	if err != nil && !errors.As(err, &fault) {
		t.Fatalf("%q: an error without a place: %v", text, err)
	}
	return listing(r), fault
}

// readInPieces reads a text with buffers that end all over it, which must not matter.
func readInPieces(t *testing.T, text string) (string, *Error) {
	t.Helper()
	want, fault := read(t, text, len(text)+1)
	for size := 1; size <= min(len(text), 40); size++ {
		got, other := read(t, text, size)
		if got != want || (fault == nil) != (other == nil) ||
			fault != nil && (other.Line != fault.Line || other.Column != fault.Column || other.Message != fault.Message) {
			t.Fatalf("%q with a buffer of %d bytes gives %s, %v; whole, it gives %s, %v", text, size, got, other, want, fault)
		}
	}
	return want, fault
}

func goodTexts() [][2]string {
	return [][2]string{
		{"", ""},
		{"p. q(). r(1). r(1,2). r(1).", "p. q. r(1). r(1,2)."},
		{`p(0). p(-5). p( a ). p(b'_1). p("x y"). p(""). p(007). p(-0). p(#inf).`, `p(""). p("x y"). p(#inf). p(-5). p(0). p(7). p(a). p(b'_1).`},
		{`p(0). p("a\"b\\c\n"). p("\u00e9"). p("é"). p("%").`, `p("%"). p("a\"b\\c\n"). p("é"). p(0).`},
		{"p(0). p(9223372036854775807). p(-9223372036854775808).", "p(-9223372036854775808). p(0). p(9223372036854775807)."},
		{"p(1). % p(2).\np(3). %* p(4).\np(5). *% p(6). % end", "p(1). p(3). p(6)."},
		{"p(1). % old line ends\rp(2).\r\np(3).", "p(1). p(2). p(3)."},
		{"n(1..3). e(1..2,a,-1..0). none(3..1). none(1..a). none(1/0).", "e(1,a,-1). e(1,a,0). e(2,a,-1). e(2,a,0). n(1). n(2). n(3)."},
		{`p(1+2*3, (1+2)*3, 2**3**2, -2**2, 7-2-1, -7/2, -7\2, |1-4|).`, "p(7,9,512,4,4,-3,-1,3)."},
		{"#const n = 1+1. p(0). p(n). q(1..n). r(X) :- p(X), X < -n.", "r(X) :- p(X), X < -2. p(0). p(2). q(1). q(2)."},
		{"c(0,Y,_,1+1)?", "c(0,Y,_1,2)?"},
		{"p(X) :- e(X,_,_1,_1), not q(X,_).", "p(X) :- e(X,_1,_2,_2), not q(X,_)."},
		{"p(X) :- e(1+X,X-2), not q(X+3).", "p(X) :- _1 = 1+X, _2 = X-2, e(_1,_2), _3 = X+3, not q(_3), X = _1-1, X = _2+2."},
		{"p(X) :- e(Y), Y = X+1, Y-1 = X.", "p(X) :- e(Y), Y = X+1, Y-1 = X."},
		{"p(X+1) :- e(X), not q(X*2).", "p(_2) :- e(X), _1 = X*2, not q(_1), _2 = X+1."},
		{"p(X) :- e(X), a < X, X <> 1, X == X, not X >= 9, not X = 2.", "p(X) :- e(X), a < X, X != 1, X = X, X < 9, X != 2."},
		{"p(Z) :- Z = Y+1, X-1 = Y, e(X).", "p(Z) :- Z = Y+1, X-1 = Y, e(X)."},
		{"p(1..N) :- n(N).", "p(_1) :- n(N), #range(1,N,_1)."},
		{"t(O,S) :- o(O), S = #sum{P*2,I:i(O,I,P); 1}.", "t(O,S) :- o(O), #sum{_1,I : i(O,I,P), _1 = P*2; 1} = S."},
		{"p :- 1 < #count{X : e(X), not f(X)} <= 3.", "p :- #count{X : e(X), not f(X)} > 1, #count{X : e(X), not f(X)} <= 3."},
		{"p :- not 1 < #min{X : e(X)}, not #max{} = 2.", "p :- #min{X : e(X)} <= 1, #max{} != 2."},
		{"m#p#. p(X) :- m#p#, p#stored(X).", "p(X) :- m#p#, p#stored(X). m#p#."},
	}
}

func TestStatementsAreLowered(t *testing.T) {
	for _, c := range goodTexts() {
		if got, fault := readInPieces(t, c[0]); got != c[1] || fault != nil {
			t.Errorf("%s\ngot  %s, %v\nwant %s", c[0], got, fault, c[1])
		}
	}
}

func badTexts() [][2]string {
	return [][2]string{
		{"p(1).\np(2)\np(3).", `3:1: expected ":-" or ".", found "p"`},
		{"p(1). p(2) \n\n", `1:11: expected ":-" or ".", found the end of the text`},
		{"p(1). p(2,).", `1:11: expected a term, found ")"`},
		{"p(1). p(not).", `1:9: expected a term, found "not"`},
		{"p(1). p(2)..", `1:11: expected ":-" or ".", found ".."`},
		{"p(1). p(\"a\nb\").", "1:9: the string is not closed"},
		{`p("é\q").`, "1:5: unknown escape"},
		{"p(é).", `1:3: unexpected character "é"`},
		{"p(1).\x00", `1:6: unexpected character "\x00"`},
		{"p(1). %* open", "1:7: the comment is not closed"},
		{"p(1). p(9223372036854775808).", "1:9: the integer does not fit"},
		{"p(1). p(1.5).", "1:9: numbers are integers"},
		{"p(2**63).", "1:3: integer overflow: 2 ** 63"},
		{"p(f(1)).", "1:3: a term cannot have arguments"},
		{"p(1). p(-a).", "1:9: a name cannot have a minus sign"},
		{"P(1).", "1:1: expected an atom"},
		{"p :- Q(1).", "1:6: a variable cannot have arguments"},
		{"p :- .", "1:6: expected an atom, a comparison or an aggregate"},
		{":- p.", "1:1: expected an atom"},
		{"a | b.", `1:3: expected ":-" or "."`},
		{"#include x.", `1:1: unknown directive "#include"`},
		{"#show p.", "1:8: expected a name and an arity"},
		{"p(n). #const n = 1.", `1:14: "n" has been defined or used`},
		{"#const n = 1. #const n = 1. #const n = 2.", `1:36: "n" has been defined or used`},
		{"p? q?", "1:4: the program has a query already"},
		{"p(X+1)?", "1:3: the expression does not stand for one constant"},
		{"p#stored(1).", "1:1: a name that ends with #stored"},
		{"p :- #count{X : e(X)}.", "1:22: expected a comparison sign after the aggregate"},
		{"p :- #count{X : #sum{1} = X} > 0.", "1:17: an aggregate cannot stand within another"},
		{"p :- not 1 < #count{X : e(X)} < 3.", "1:14: a negated aggregate can have only one"},
		{"p(X).", "1:3: variable X is unsafe in the rule p(X)."},
		{"p(_) :- q.", "1:3: variable _ is unsafe"},
		{"p(X) :- e(X), not q(X,Y).", "1:23: variable Y is unsafe"},
		{"p(Z) :- e(X), Z = Y+1.", "1:19: variable Y is unsafe"},
		{"p(X) :- e(X*X).", "1:3: variable X is unsafe"},
		{"p :- X = Y, Y = X.", "1:6: variable X is unsafe"},
		{"p(X) :- #count{X : e(X)} > 0.", "1:3: variable X is unsafe"},
		{"p :- #count{X : e(Y)} > 0.", "1:13: variable X is unsafe"},
		{"p :- #count{Y : e(Y), not q(X)} > 0.", "1:29: variable X is unsafe"},
		{"p(S) :- #sum{X : e(X,S)} = S.", "1:3: variable S is unsafe"},
		{"p(1..N).", "1:6: variable N is unsafe"},
		{"e(1).\nq :- p.\n  p :- not q.", "3:3: the program is not stratified: the cycle p -> q -> p"},
		{"n(1..1000000).", "1:1: the query needs more than the 1 MiB of memory allowed; raise --memory"},
		{"n(1..99999,1..99999).", "1:1: the intervals stand for more than 2147483648 facts"},
		{"n(-9223372036854775808..9223372036854775807).", "1:1: the intervals stand for more than"},
		{"p(" + strings.Repeat("(", 1001), "1:1003: the expression has more than 1000"},
		{"p(" + strings.Repeat("-", 1002), "1:1004: the expression has more than 1000"},
		{"p(" + strings.Repeat("1+", 1001), "1:2004: the expression has more than 1000"},
	}
}

func TestAFaultIsReportedAtItsPlace(t *testing.T) {
	for _, c := range badTexts() {
		if _, fault := readInPieces(t, c[0]); fault == nil || !strings.HasPrefix(fault.Error(), "f.lp:"+c[1]) {
			t.Errorf("%.60s\ngot  %v\nwant %s", c[0], fault, c[1])
		}
	}
}

func TestAnErrorShowsItsLineHarmlessly(t *testing.T) {
	_, fault := read(t, "p(1).\np(\"é\x1b[2J\"; 2).\np(3).", bufferBytes)
	const want = `f.lp:2:10: expected "," or ")", found ";"
    2 | p("é [2J"; 2).
      |          ^
there are no disjunctions or pools: write one rule for each alternative`
	if fault == nil || fault.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", fault, want)
	}
}

func TestByteOrderMarksSelectTheEncoding(t *testing.T) {
	const text = `p("é𝄞").`
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		wide, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
		for _, saved := range []string{wide, "\ufeff" + text} {
			if got, fault := readInPieces(t, saved); got != text || fault != nil {
				t.Errorf("%q gives %s, %v", saved, got, fault)
			}
		}
	}
}

func TestAFailedReadOrACancellationIsNotTakenForTheEnd(t *testing.T) {
	for _, before := range []string{"", "p(1). p(2)."} {
		cut := io.MultiReader(strings.NewReader(before), iotest.ErrReader(io.ErrUnexpectedEOF))
		if err := NewReader(database.New(nil)).Read(t.Context(), "", cut); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("after %q: got %v", before, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := NewReader(database.New(nil)).Read(ctx, "", strings.NewReader("p.")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTables(t *testing.T) {
	for _, c := range []struct {
		table      Table
		text, want string
	}{
		{Table{}, "", ""},
		{Table{}, "\ufeff1,a\r\n\r\n-2,Ann Lee\r\n007,\r\n", `e("007",""). e(-2,"Ann Lee"). e(1,a).`},
		{Table{}, "\"1\",\"a,\"\"b\"\"\nc\"\n1.5,not", `e("1.5","not"). e(1,"a,\"b\"\nc").`},
		{Table{Tabs: true, Header: true}, "from\tto\r\n\"a\"\t5\" disk\r\n\n0\t-0\n", `e("a","5\" disk"). e(0,"-0").`},
		{Table{}, "1,2\n\n3\n", "t:3:1: expected 2 fields, as in the first line, found 1"},
		{Table{}, "1,2\n3,\"4\n", `t:2:6: extraneous or missing " in quoted-field`},
		{Table{Tabs: true}, "99999999999999999999", "t:1:1: the integer does not fit in 64 bits; a field that holds double quotes around it is a string"},
	} {
		r := NewReader(database.New(nil))
		c.table.Predicate = "e"
		err := r.ReadTable(t.Context(), "t", strings.NewReader(c.text), c.table)
		got := listing(r)
		if err != nil {
			got, _, _ = strings.Cut(err.Error(), "\n")
		}
		if got != c.want {
			t.Errorf("%q\ngot  %s\nwant %s", c.text, got, c.want)
		}
	}
}

// FuzzRead checks that the buffer's size never matters, and that whatever is
// accepted prints as a text which is accepted too and then prints the same.
func FuzzRead(f *testing.F) {
	for _, c := range slices.Concat(goodTexts(), badTexts()) {
		f.Add(c[0], uint8(len(c[0])/2))
	}
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		whole, fault := read(t, text, len(text)+1)
		pieces, other := read(t, text, int(size)+1)
		if whole != pieces || (fault == nil) != (other == nil) {
			t.Fatalf("whole: %s, %v\nin pieces: %s, %v", whole, fault, pieces, other)
		}
		if fault != nil || len(whole) > 2000 {
			return
		}
		second, fault := read(t, whole, len(whole)+1)
		if third, other := read(t, second, len(second)+1); fault != nil || other != nil || third != second {
			t.Fatalf("%s\nreads as %s, %v\nand then as %s, %v", whole, second, fault, third, other)
		}
	})
}

func BenchmarkReadFacts(b *testing.B) {
	const facts = 1 << 19
	for name, format := range map[string]string{"integers": "edge(%d,%d).\n", "strings": "edge(\"http://example.org/node/%d\",n%d).\n"} {
		var text []byte
		for i := range facts {
			text = fmt.Appendf(text, format, i/4, i*7919%facts)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := NewReader(database.New(nil)).Read(b.Context(), "", bytes.NewReader(text)); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*facts), "ns/fact")
		})
	}
}
