// Package owl2dl reasons over OWL 2 RL by turning an ontology into Datalog. It
// stores nothing that it infers.
//
// A [Reasoner] gives a [View] of a snapshot under a [Regime]. The view turns
// triple patterns into literals of a program and has package reasoner solve them:
//
//	snapshot ─▶ schema ─▶ compile ─▶ View.Match ─▶ reasoner.Engine
//	    │          ▲         │  ▲
//	    └──────────┴ settle ◀┘  └─ equality
//
// The stages are sub-packages of internal:
//
//   - schema files the axioms under the class or property that they define, and
//     keeps the two hierarchies as graphs;
//   - equality keeps the classes of owl:sameAs, whose representatives the rules work on;
//   - compile writes the rules of a predicate when a query first reaches it;
//   - settle runs those three to a fixpoint, since rules can derive axioms and
//     equalities, and notes what it read, so that its result outlives other commits;
//   - profile lists the axioms that the rules cannot use;
//   - proof and clash explain a triple and find inconsistencies, on top of a view;
//   - terms gives IDs their values, and asserted looks up stored triples.
package owl2dl
