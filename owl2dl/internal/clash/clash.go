// Package clash finds where a graph contradicts itself: the instances of the
// OWL 2 RL/RDF rules that conclude false.
//
// Each rule is run as two kinds of query, one for its axioms and then, for each
// of those, one for its facts. Package proof explains what is found.
package clash

import (
	"context"
	"fmt"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/owl2dl/internal/proof"
	"github.com/scops/scops/rdf"
)

// A Clash is one contradiction.
type Clash struct {
	// Rule is the W3C's name for the rule that finds it.
	Rule    string `json:"rule"`
	Message string `json:"message"`
	// Graph is empty for the default graph.
	Graph    rdf.Term      `json:"graph,omitempty"`
	Asserted []proof.Terms `json:"asserted"`
	Proof    *proof.Proof  `json:"proof"`
}

// Explain proves an instance, in the prover's graph.
func Explain(ctx context.Context, prover *proof.Prover, found Instance) (Clash, error) {
	c := Clash{Rule: found.Rule, Message: describe(found.Rule)}
	var err error
	if c.Proof, err = prover.Refute(ctx, found.Rule, found.Bindings); err != nil {
		return c, fmt.Errorf("a clash by %s: %w", found.Rule, err)
	}
	if c.Asserted = c.Proof.Asserted(); len(c.Asserted) == 0 {
		// An ill-typed literal clashes with no premise, so show where it stands.
		triple, err := prover.Facts.First([3]tuple.ID{2: found.Bindings["x"]})
		if err != nil {
			return c, err
		}
		c.Asserted = []proof.Terms{make(proof.Terms, len(triple))}
		if err := prover.Terms.Decode(triple[:], c.Asserted[0]); err != nil {
			return c, err
		}
	}
	c.Graph, err = prover.Terms.Term(found.Graph)
	return c, err
}

// Text gives the message, and the proof as a tree.
func (c *Clash) Text(prefixes rdf.Prefixes) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s: %s", c.Rule, c.Message)
	if c.Graph != "" {
		fmt.Fprintf(&out, ", in the graph %s", prefixes.Shorten(c.Graph))
	}
	out.WriteString("\n")
	if c.Proof == nil {
		return out.String()
	}
	out.WriteString(c.Proof.Text(prefixes))
	if len(c.Proof.Asserted()) == 0 {
		for _, triple := range c.Asserted {
			fmt.Fprintf(&out, "It stands in %s\n", triple.Text(proof.WithCommon(prefixes)))
		}
	}
	return out.String()
}

// describe says in words what a rule finds.
func describe(rule string) string {
	switch rule {
	case "eq-diff1":
		return "two things are both the same and different"
	case "eq-diff2", "eq-diff3":
		return "two members of an owl:AllDifferent are the same"
	case "prp-irp":
		return "an irreflexive property relates something to itself"
	case "prp-asyp":
		return "an asymmetric property holds in both directions"
	case "prp-pdw", "prp-adp":
		return "two disjoint properties hold between the same pair"
	case "prp-npa1", "prp-npa2":
		return "a triple holds that a negative property assertion denies"
	case "cls-nothing2":
		return "owl:Nothing has a member"
	case "cls-com":
		return "something is in both a class and its complement"
	case "cls-maxc1", "cls-maxqc1", "cls-maxqc2":
		return "something has a value where a cardinality of 0 allows none"
	case "cax-dw", "cax-adc":
		return "something is in two disjoint classes"
	}
	return "a literal is not in a datatype that it must have"
}
