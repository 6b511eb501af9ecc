package subsume

import (
	"slices"

	"github.com/scops/scops/reasoner/internal/ast"
)

// A feature is the hash of something in a rule that no substitution removes: a
// predicate in some role, or a constant at some position of such an atom. A
// rule has all the features of any rule that subsumes it.
type feature uint64

// A candidate is a rule with what is known about it.
type candidate struct {
	ast.Rule
	features  []feature // distinct
	signature uint64    // a bit for each feature
	globals   ast.Vars  // nil until a search needs them
	dropped   bool
}

func (c *candidate) maySubsume(other *candidate) bool {
	return c.signature&^other.signature == 0 && c.Head.Pred == other.Head.Pred
}

// inHead is the role of a head; that of a body atom is its kind of literal.
const inHead = ast.Aggregation + 1

func describe(rules []ast.Rule) []candidate {
	candidates := make([]candidate, len(rules))
	numbers := map[*ast.Predicate]uint64{}
	features := make([]feature, 0, 4*len(rules))
	add := func(atom ast.Atom, role ast.LiteralKind) {
		number, known := numbers[atom.Pred]
		if !known {
			number = uint64(len(numbers)) + 1
			numbers[atom.Pred] = number
		}
		use := feature(number).with(uint64(role))
		features = append(features, use)
		for position, t := range atom.Args {
			if !t.IsVar() {
				features = append(features, use.with(uint64(position)).with(uint64(t.Const)))
			}
		}
	}
	for i, rule := range rules {
		first := len(features)
		add(rule.Head, inHead)
		for atom, kind := range rule.Atoms() {
			add(atom, kind)
		}
		slices.Sort(features[first:])
		c := candidate{Rule: rule, features: slices.Compact(features[first:])}
		for _, f := range c.features {
			c.signature |= 1 << (f >> 58)
		}
		candidates[i] = c
	}
	return candidates
}

// with mixes one more value into a hash, whose top bits are the best.
func (f feature) with(value uint64) feature {
	const golden = 0x9e3779b97f4a7c15
	f *= golden
	return (f ^ f>>32 + feature(value)) * golden
}
