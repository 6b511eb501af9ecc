package rdfio_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/scops/scops/internal/testkit"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/rdfio"
)

func sample(graphs bool) []rdf.Quad {
	quads := []rdf.Quad{
		{Subject: "<http://e/zoë>", Predicate: "<http://e/name>", Object: rdf.LangLiteral("Zoë 🦉", "en-GB")},
		{Subject: "<http://e/zoë>", Predicate: "<http://e/knows>", Object: "_:b"},
		{Subject: "_:b", Predicate: "<http://e/age>", Object: rdf.Literal("07", "http://www.w3.org/2001/XMLSchema#integer")},
	}
	if graphs {
		quads[0].Graph = "<http://e/g>"
	}
	return quads
}

func pack[W io.WriteCloser](t *testing.T, open func(io.Writer) (W, error)) func(string) string {
	return func(text string) string {
		var packed bytes.Buffer
		w, err := open(&packed)
		if err == nil {
			_, err = io.WriteString(w, text)
			err = errors.Join(err, w.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
		return packed.String()
	}
}

func recode(t *testing.T, to encoding.Encoding) func(string) string {
	return func(text string) string {
		recoded, err := to.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return recoded
	}
}

// packings are the ways to save a text that leave its characters as they are.
func packings(t *testing.T) map[string]func(string) string {
	gz := pack(t, func(w io.Writer) (*gzip.Writer, error) { return gzip.NewWriter(w), nil })
	utf16 := recode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	return map[string]func(string) string{
		"clean":              func(s string) string { return s },
		"byte-order mark":    func(s string) string { return "\uFEFF" + s },
		"two marks":          func(s string) string { return "\uFEFF\uFEFF" + s },
		"UTF-16LE":           utf16,
		"UTF-16BE":           recode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no mark":  recode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32LE":           recode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"gzip":               gz,
		"gzip twice":         func(s string) string { return gz(gz(s)) },
		"gzip of two halves": func(s string) string { return gz(s[:len(s)/2]) + gz(s[len(s)/2:]) },
		"gzip, padded":       func(s string) string { return gz(s) + gz("") + strings.Repeat("\x00", 512) },
		"gzip of UTF-16":     func(s string) string { return gz(utf16(s)) },
		"zstd":               pack(t, func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w, zstd.WithWindowSize(1<<16)) }),
		"xz":                 pack(t, xz.WriterConfig{DictCap: 1 << 16}.NewWriter),
	}
}

func TestFilesAsPeopleSaveThemReadLikeCleanOnes(t *testing.T) {
	changes := packings(t)
	changes["CRLF"] = strings.NewReplacer("\n", "\r\n").Replace
	changes["CR"] = strings.NewReplacer("\n", "\r").Replace
	changes["no final newline"] = strings.TrimSpace
	changes["empty lines around"] = func(s string) string { return "\n\n" + s + "\n\n" }
	for _, format := range rdfio.Formats() {
		want := sample(format.HasGraphs())
		text := write(t, format, rdf.Prefixes{"e": "http://e/"}, want)
		for how, change := range changes {
			t.Run(string(format)+"/"+how, func(t *testing.T) {
				saved := change(text)
				for _, name := range []string{"a" + format.Extension(), "A.TTL", "a.nt.gz", "a.nq", "a.owl", "a.json", "a.txt", ""} {
					got, err := rdfio.Read(iotest.OneByteReader(strings.NewReader(saved)), name, rdfio.Options{}).Collect(t.Context())
					if err != nil {
						t.Fatalf("named %q: %v", name, err)
					}
					assertSame(t, got, want)
				}
			})
		}
	}
}

func TestBzip2IsUnpacked(t *testing.T) {
	assertSame(t, testkit.ReadQuads(t, "testdata/two-streams.nt.bz2"), parse(t, "<a:s> <a:p> 1, 2 .", rdfio.Options{}))
}

func TestXMLIsReadInTheEncodingThatItDeclares(t *testing.T) {
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		text     string
	}{
		"ISO-8859-1": {charmap.ISO8859_1, "Zoë"}, "latin1": {charmap.ISO8859_1, "ÿ"}, "windows-1252": {charmap.Windows1252, "5 €"},
		"KOI8-R": {charmap.KOI8R, "сова"}, "UTF-16": {unicode.UTF8, "é"},
		"Cp1250": {charmap.Windows1250, "Łódź"}, "latin2": {charmap.ISO8859_2, "Łódź"}, "IBM850": {charmap.CodePage850, "Zoë"},
	} {
		text := `<?xml version="1.0" encoding='` + name + `'?>` + inXML(`<rdf:Description rdf:about="a:s" e:p="`+c.text+`"/>`)
		if got := parse(t, recode(t, c.encoding)(text), rdfio.Options{}); got[0].Object.Value() != c.text {
			t.Errorf("%s: got %s, want %s", name, got[0].Object, c.text)
		}
	}
}

func TestACutOrDamagedArchiveIsNeverTakenForAWholeOne(t *testing.T) {
	text := write(t, rdfio.NTriples, nil, staff(2))
	for name, whole := range map[string]string{
		"gzip": packings(t)["gzip"](text), "zstd": packings(t)["zstd"](text), "xz": packings(t)["xz"](text),
		"bzip2": contents(t, "testdata/two-streams.nt.bz2")[:50],
	} {
		damaged := []byte(whole)
		damaged[len(damaged)/2] ^= 0x10
		broken := []string{string(damaged)}
		for size := 10; size < len(whole); size++ {
			broken = append(broken, whole[:size])
		}
		if name == "gzip" {
			broken = append(broken, whole+whole[:1], whole+whole[:10], whole+"\x00text after the end")
		}
		for _, data := range broken {
			if _, err := rdfio.Parse(data, rdfio.Options{Mode: rdfio.Lenient}); err == nil || !strings.Contains(syntaxError(t, err).Message, name) {
				t.Errorf("%s, %d of %d bytes: got the error %v", name, len(data), len(whole), err)
			}
		}
	}
}

func TestADirectoryGivesItsRDFAndReportsTheRest(t *testing.T) {
	triple := func(n string) string { return `<a:s> <a:p> "` + n + `" .` }
	dir := save(t,
		"a.NT", triple("1"), "b.ttl.gz", packings(t)["gzip"](triple("2")), "c.txt", "@prefix : <a:> . :s :p '3' .",
		"d/e.xml", inXML(`<rdf:Description rdf:about="a:s" e:p="4"/>`), "d/f", triple("5"), "g.json", `{"@id": "a:s", "a:p": "6"}`,
		"empty.ttl", "",
		"LICENSE", "Do as you please.", "a.nt.bak", triple("no"), "catalog-v001.xml", `<?xml version="1.0"?><catalog/>`,
		"notes.txt", "# only a heading\n", "package.json", `{"name": "x"}`, "q.rq", "PREFIX : <a:> ASK {}",
		"._a.nt", "\x00\x05", ".git/x.ttl", "no",
	)
	if err := os.Symlink(dir, filepath.Join(dir, "d", "loop")); err != nil {
		t.Logf("no symbolic link: %v", err)
	}
	var ignored, values []string
	if _, err := rdfio.List([]string{dir}, func(path string) { ignored = append(ignored, filepath.Base(path)) }); err != nil {
		t.Fatal(err)
	}
	quads, err := rdfio.Files([]string{dir, filepath.Join(dir, "a.NT")}, rdfio.Options{}).Collect(t.Context())
	for _, q := range quads {
		values = append(values, q.Object.Value())
	}
	if err != nil || strings.Join(values, "") != "123456" {
		t.Errorf("got the values %v and the error %v", values, err)
	}
	if want := []string{"LICENSE", "a.nt.bak", "catalog-v001.xml", "notes.txt", "package.json", "q.rq"}; !slices.Equal(ignored, want) {
		t.Errorf("ignored %v, want %v", ignored, want)
	}
}

func TestAPathWithoutRDFIsAnErrorThatNamesIt(t *testing.T) {
	dir := save(t, "README.md", "nothing")
	for _, path := range []string{dir, filepath.Join(dir, "missing.ttl")} {
		if _, err := rdfio.Files([]string{path}, rdfio.Options{}).Collect(t.Context()); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got the error %v", path, err)
		}
	}
}

func TestAFileIsItsOwnBase(t *testing.T) {
	path := filepath.Join(save(t, "a b#é.nt", "<> <a:p> <a:o> ."), "a b#é.nt")
	subject := testkit.ReadQuads(t, path)[0].Subject
	if err := rdf.CheckIRI(subject.Value()); err != nil || testkit.NodeOf(nil, subject).Path() != path {
		t.Errorf("got %s (%v), want the IRI of %s", subject, err, path)
	}
}

func TestQueryFilesAreDecodedLikeRDF(t *testing.T) {
	text := strings.Repeat("ASK { ?s ?p 'Zoë🦉' }\r\n", 2000)
	for how, change := range packings(t) {
		if got, err := rdfio.DecodeText("q.rq", []byte(change(text))); err != nil || got != text {
			t.Errorf("%s: got %d bytes of %d, and the error %v", how, len(got), len(text), err)
		}
	}
	for _, bad := range []string{"# Zo\xeb\n", "# Zo\xc3"} {
		_, err := rdfio.DecodeText("q.rq", []byte(text+bad))
		if want := "q.rq:2001:5: the text is not UTF-8"; !strings.HasPrefix(syntaxError(t, err).Error(), want) {
			t.Errorf("got %q, want %q", err, want)
		}
	}
}

func TestFormatsAreKnownByTheirUsualNames(t *testing.T) {
	for _, f := range rdfio.Formats() {
		for _, name := range []string{string(f), f.Extension(), strings.ToUpper(f.MediaType()) + " ; charset=utf-8"} {
			if got, err := rdfio.ParseFormat(name); got != f {
				t.Errorf("%q: got %q and the error %v", name, got, err)
			}
		}
	}
	for name, want := range map[string]rdfio.Format{
		"N-Triples": rdfio.NTriples, "RDF/XML": rdfio.RDFXML, "json-ld": rdfio.JSONLD, "n3": rdfio.Turtle, "text/plain": "", "csv": "", "": "",
	} {
		if got, err := rdfio.ParseFormat(name); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q and the error %v", name, got, err)
		}
	}
}
