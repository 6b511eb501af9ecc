package proof

import (
	"fmt"
	"maps"
	"regexp"
	"strings"

	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
)

// maxIndent is the depth at which a tree is broken off, to go on below.
const maxIndent = 12

// WithCommon adds rdf, rdfs, owl and xsd to the user's prefixes.
func WithCommon(prefixes rdf.Prefixes) rdf.Prefixes {
	all := rdf.CommonPrefixes()
	maps.Copy(all, prefixes)
	return all
}

// conclusion spells what a step concludes.
func (s *Step) conclusion(prefixes rdf.Prefixes) string {
	switch {
	case s.Predicate != "" && len(s.Arguments) == 0:
		return s.Predicate
	case s.Predicate != "":
		return s.Predicate + "(" + strings.Join(shorten(s.Arguments, prefixes), ",") + ")"
	case len(s.Triple) != 3:
		return "false"
	}
	return s.Triple.Text(prefixes)
}

// Text spells a triple as Turtle does.
func (t Terms) Text(prefixes rdf.Prefixes) string {
	words := shorten(t, prefixes)
	if len(t) == 3 && string(t[1]) == vocab.Term(vocab.RDFType) {
		words[1] = "a"
	}
	return strings.Join(words, " ")
}

func shorten(terms Terms, prefixes rdf.Prefixes) []string {
	words := make([]string, len(terms))
	for i, term := range terms {
		words[i] = prefixes.Shorten(term)
	}
	return words
}

// quotedOrIRI finds the IRIs of a rule or an axiom, and the strings, which may look like one.
var quotedOrIRI = regexp.MustCompile(`"(?:\\.|[^"\\])*"|<[^<>\s]+>`)

// Abbreviate writes the IRIs of a rule or an axiom with prefixes.
func Abbreviate(text string, prefixes rdf.Prefixes) string {
	return quotedOrIRI.ReplaceAllStringFunc(text, func(token string) string {
		if token[0] == '"' {
			return token
		}
		return prefixes.Shorten(rdf.Term(token))
	})
}

func (s *Step) reason(prefixes rdf.Prefixes) string {
	if s.Text == "" {
		return s.Rule
	}
	return s.Rule + ": " + Abbreviate(s.Text, prefixes)
}

// Text draws the proof as a tree. A derived step that is needed twice, or lies
// too deep, gets a number and is proved once.
func (p *Proof) Text(prefixes rdf.Prefixes) string {
	if len(p.Steps) == 0 {
		return "not entailed\n"
	}
	t := tree{Proof: p, prefixes: WithCommon(prefixes), uses: make([]int, len(p.Steps)), labels: make([]int, len(p.Steps))}
	for _, step := range p.Steps {
		for _, premise := range step.Premises {
			t.uses[premise]++
		}
	}
	t.draw(0, "", 0)
	for i := 0; i < len(t.deferred); i++ {
		t.out.WriteString("\n")
		t.draw(t.deferred[i], "", 0)
	}
	if !p.Shortest {
		t.out.WriteString("\nThere may be a shorter proof.\n")
	}
	return t.out.String()
}

type tree struct {
	*Proof
	prefixes     rdf.Prefixes
	uses, labels []int // of each step
	labelled     int
	deferred     []int
	out          strings.Builder
}

func (t *tree) draw(at int, indent string, depth int) {
	step := &t.Steps[at]
	met := t.labels[at] != 0
	if !met && len(step.Premises) > 0 && (t.uses[at] > 1 || depth == maxIndent) {
		t.labelled++
		if t.labels[at] = t.labelled; depth == maxIndent {
			t.deferred, met = append(t.deferred, at), true
		}
	}
	switch {
	case met && depth > 0:
		fmt.Fprintf(&t.out, "%s  [see (%d)]\n", step.conclusion(t.prefixes), t.labels[at])
		return
	case t.labels[at] != 0:
		fmt.Fprintf(&t.out, "(%d) ", t.labels[at])
	}
	fmt.Fprintf(&t.out, "%s  [%s]\n", step.conclusion(t.prefixes), step.reason(t.prefixes))
	for i, premise := range step.Premises {
		branch, below := "├─ ", "│  "
		if i == len(step.Premises)-1 {
			branch, below = "└─ ", "   "
		}
		t.out.WriteString(indent + branch)
		t.draw(premise, indent+below, depth+1)
	}
}

// Dot writes the proof for Graphviz, with the asserted triples shaded.
func (p *Proof) Dot(prefixes rdf.Prefixes) string {
	prefixes = WithCommon(prefixes)
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)
	var out strings.Builder
	out.WriteString("digraph proof {\n  rankdir=BT;\n  node [shape=box];\n")
	for i, step := range p.Steps {
		style := ""
		if step.Rule == assertedRule {
			style = ", style=filled"
		}
		fmt.Fprintf(&out, "  s%d [label=\"%s\"%s];\n", i, escape.Replace(step.conclusion(prefixes)+"\n"+step.reason(prefixes)), style)
		for _, premise := range step.Premises {
			fmt.Fprintf(&out, "  s%d -> s%d;\n", premise, i)
		}
	}
	out.WriteString("}\n")
	return out.String()
}
