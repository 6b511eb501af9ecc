package owl2dl

import (
	"fmt"

	"github.com/scops/scops/owl2dl/internal/schema"
)

// A Regime says which graph a query sees.
type Regime uint8

// The regimes.
const (
	// OWLRL adds what the OWL 2 RL/RDF rules and the user's rules derive, but
	// for axiomatic triples, eq-ref and the value spaces of datatypes.
	OWLRL Regime = iota
	// None is the asserted triples.
	None
	// RDFS adds what sub-class, sub-property, domain and range entail.
	RDFS
	// OWLRLFull adds all that the OWL 2 RL/RDF rules and the user's rules derive.
	OWLRLFull
)

func (r Regime) String() string { return [...]string{"owl-rl", "none", "rdfs", "owl-rl-full"}[r] }

func (r Regime) level() schema.Level {
	return [...]schema.Level{schema.RL, schema.Asserted, schema.RDFS, schema.Full}[r]
}

// ParseRegime returns the regime of a name. The empty name and "true" are
// OWLRL, and "false" is None.
func ParseRegime(name string) (Regime, error) {
	switch name {
	case "", "true":
		return OWLRL, nil
	case "false":
		return None, nil
	}
	for r := OWLRL; r <= OWLRLFull; r++ {
		if name == r.String() {
			return r, nil
		}
	}
	return OWLRL, fmt.Errorf("unknown reasoning %q: use none, rdfs, owl-rl or owl-rl-full", name)
}
