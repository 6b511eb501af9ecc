package owl2dl

import (
	"context"

	"github.com/scops/scops/owl2dl/internal/profile"
)

// A Limitation is an axiom that is outside OWL 2 RL or malformed: which one,
// what is wrong with it, and what does not follow because of that.
type Limitation = profile.Limitation

// Limitations lists, for all graphs, the asserted axioms that the rules cannot
// use in full. It reads nothing but axioms.
func Limitations(ctx context.Context, snapshot Snapshot) ([]Limitation, error) {
	return profile.Check(ctx, snapshot)
}

// UnmetImports returns, sorted, the IRIs that owl:imports names and that no
// loaded ontology, version of one, or graph has.
func UnmetImports(ctx context.Context, snapshot Snapshot) ([]string, error) {
	return profile.UnmetImports(ctx, snapshot)
}
