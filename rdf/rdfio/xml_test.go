package rdfio_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scops/scops/rdf/rdfio"
)

func withDoctype(declarations, nodes string) string {
	return "<!DOCTYPE rdf:RDF [" + declarations + "]>\n" + inXML(nodes)
}

func TestXMLTextIsReadAsTheXMLSpecificationSays(t *testing.T) {
	const entities = `<!-- it's > --><!ENTITY e "a:"> <!ENTITY deep '&e;x&#38;#60;'> <!ENTITY e "second"> <!ELEMENT x ANY>`
	for property, want := range map[string]string{
		`<e:p rdf:resource="&e;o"/>`:                       "a:o",
		`<e:p>&deep;&amp;&#x1F989;&#233;</e:p>`:            "a:x<&🦉é",
		"<e:p>a\r\nb\rc&#13;</e:p>":                        "a\nb\nc\r",
		"<e:p>a<![CDATA[<&\r\n]]><!-- x --><?y z?>b</e:p>": "a<&\nb",
		"<e:p> </e:p>":                                     " ",
		"<e:p e:q='a\r\n\tb&#10;>'/>":                      "a  b\n>",
		`<e:p rdf:parseType="Literal"><e:b z="&quot;" xmlns:u="a:unused" a='1' e:a="2"><e:c/></e:b>&gt;<!--x--></e:p>`: `<e:b xmlns:e="a:" a="1" z="&quot;" e:a="2"><e:c></e:c></e:b>&gt;<!--x-->`,
		`<e:p rdf:parseType="Literal"><a xmlns="a:d"><b xmlns=""/><c/></a><e:x/><e:x/></e:p>`:                          `<a xmlns="a:d"><b xmlns=""></b><c></c></a><e:x xmlns:e="a:"></e:x><e:x xmlns:e="a:"></e:x>`,
	} {
		quads := parse(t, withDoctype(entities, "<rdf:Description>"+property+"</rdf:Description>"), rdfio.Options{})
		if got := quads[0].Object.Value(); got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", property, got, want)
		}
	}
}

func TestEntitiesThatCannotBeHonouredAreRefused(t *testing.T) {
	outside := rdfio.FileIRI(filepath.Join(save(t, "outside.txt", "text from outside"), "outside.txt"))
	multiplying := func(seed string) string {
		declarations := `<!ENTITY x0 "` + seed + `">`
		for i := range 12 {
			declarations += fmt.Sprintf(`<!ENTITY x%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&x%d;", i), 10))
		}
		return declarations + `<!ENTITY x "&x12;">`
	}
	for declarations, want := range map[string]string{
		`<!ENTITY x SYSTEM "` + outside + `">`:       "never read",
		`<!ENTITY % p SYSTEM "` + outside + `"> %p;`: "never read",
		``:                                    "is not declared",
		`<!ENTITY x "&y;"> <!ENTITY y "&x;">`: "refers to itself",
		`<!ENTITY x "<e:C/>">`:                "holds markup",
		`<!ATTLIST e:p xml:lang CDATA "en">`:  "default values",
		multiplying("ha"):                     "--max-expansion",
		multiplying(""):                       "--max-expansion",
	} {
		o := rdfio.Options{Limits: rdfio.Limits{Expansion: 1 << 20}}
		_, err := rdfio.Parse(withDoctype(declarations, "<e:C><e:p>&x;</e:p></e:C>"), o)
		if !strings.Contains(syntaxError(t, err).Message, want) {
			t.Errorf("%.60s: got %v, want %q", declarations, err, want)
		}
	}
}

func TestEntitiesUsedAsPrefixesNeverReachTheLimit(t *testing.T) {
	text := withDoctype(`<!ENTITY s "`+staffNamespace+`">`, strings.Repeat(`<e:C rdf:about="&s;x"/>`, 5000))
	if got := parse(t, text, rdfio.Options{Limits: rdfio.Limits{Expansion: 1}}); len(got) != 5000 {
		t.Errorf("got %d quads", len(got))
	}
}
