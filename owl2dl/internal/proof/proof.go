package proof

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/scops/scops/rdf"
)

// A Proof derives a triple, or a contradiction, from asserted triples. The zero
// Proof says that there is none.
type Proof struct {
	Entailed bool `json:"entailed"`
	// Shortest is false if the search had to settle for any proof.
	Shortest bool `json:"shortest"`
	// Steps begins with the conclusion, and has every step before its premises.
	Steps []Step `json:"steps,omitempty"`
}

// A Step is one use of a rule. It concludes a triple, an atom of one of the
// user's own predicates, or with neither a contradiction.
type Step struct {
	Triple    Terms  `json:"triple,omitempty"`
	Predicate string `json:"predicate,omitempty"`
	Arguments Terms  `json:"arguments,omitempty"`
	// Rule is the W3C's name for the rule, "asserted", or "user" for the one in Text.
	Rule string `json:"rule"`
	Text string `json:"text,omitempty"`
	// Premises are indexes into the proof's steps.
	Premises []int `json:"premises,omitempty"`
}

const (
	assertedRule = "asserted"
	userRule     = "user"
)

// Asserted returns the asserted triples that a proof rests on.
func (p *Proof) Asserted() []Terms {
	var triples []Terms
	for _, step := range p.Steps {
		if step.Rule == assertedRule {
			triples = append(triples, step.Triple)
		}
	}
	return triples
}

// UnmarshalJSON also checks that the steps can be followed.
func (p *Proof) UnmarshalJSON(data []byte) error {
	type plain Proof
	if err := json.Unmarshal(data, (*plain)(p)); err != nil {
		return err
	}
	for i, step := range p.Steps {
		for _, premise := range step.Premises {
			if premise <= i || premise >= len(p.Steps) {
				return fmt.Errorf("step %d of a proof rests on %d, which is no later step", i, premise)
			}
		}
	}
	return nil
}

// Terms are written in JSON as strings in N-Triples syntax.
type Terms []rdf.Term

// MarshalJSON implements json.Marshaler.
func (t Terms) MarshalJSON() ([]byte, error) {
	texts := make([]string, len(t))
	for i, term := range t {
		texts[i] = term.String()
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // the caller's encoder decides that
	err := encoder.Encode(texts)
	return []byte(out.String()), err
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Terms) UnmarshalJSON(data []byte) error {
	var texts []string
	if err := json.Unmarshal(data, &texts); err != nil {
		return err
	}
	*t = make(Terms, len(texts))
	for i, text := range texts {
		term, ok := parseTerm(text)
		if !ok {
			return fmt.Errorf("%.80q is not a term in N-Triples syntax", text)
		}
		(*t)[i] = term
	}
	return nil
}

func parseTerm(text string) (rdf.Term, bool) {
	isIRI := func(text string) bool { return strings.HasPrefix(text, "<") && strings.HasSuffix(text, ">") }
	if isIRI(text) || strings.HasPrefix(text, "_:") {
		return rdf.Term(text), true
	}
	// The escapes that a term is written with are all JSON's too.
	end := strings.LastIndexByte(text, '"') + 1
	var lexical string
	if !strings.HasPrefix(text, `"`) || json.Unmarshal([]byte(text[:end]), &lexical) != nil {
		return "", false
	}
	suffix := text[end:]
	datatype, typed := strings.CutPrefix(suffix, "^^")
	tagged := strings.HasPrefix(suffix, "@") && !strings.HasSuffix(suffix, ">")
	return rdf.Term(`"` + lexical + `"` + suffix), suffix == "" || tagged || typed && isIRI(datatype)
}
