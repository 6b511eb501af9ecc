package reasoner

// A Report tells how one query was rewritten and evaluated. Times are in
// milliseconds.
type Report struct {
	Strategy string `json:"strategy"`
	// Original is the rules that the query reaches, and Program is what they
	// were rewritten to. Rules is the length of Program.
	Original []string `json:"original"`
	Program  []string `json:"program"`
	Rules    int      `json:"rules"`
	// Passes gives the size of the program as it came in and after each pass.
	Passes []PassReport `json:"passes"`
	// Subsumed counts the rules that others made redundant; Tests and Spared
	// count the pairs that were tested and that signatures ruled out.
	Subsumed int `json:"subsumed"`
	Tests    int `json:"subsumptionTests"`
	Spared   int `json:"subsumptionTestsSpared"`
	// Graph is the dependency graph of Program.
	Graph []PredicateReport `json:"graph"`
	// Plan has the rules that ran.
	Plan []RuleReport `json:"plan"`

	// Derived counts the facts that rules produced, the answer aside. Scanned
	// counts the stored tuples that were read or looked for.
	Derived int64 `json:"derived"`
	Scanned int64 `json:"scanned"`
	Rows    int64 `json:"rows"`

	PlanTime float64 `json:"planMs"`
	RunTime  float64 `json:"runMs"`
}

// A PassReport is the size of a program after a pass.
type PassReport struct {
	Name       string `json:"name"`
	Rules      int    `json:"rules"`
	Predicates int    `json:"predicates"`
}

// A PredicateReport is a node of the dependency graph.
type PredicateReport struct {
	Name  string `json:"name"`
	Arity int    `json:"arity"`
	// Kind is "stored", "builtin", "derived" or "magic".
	Kind string `json:"kind"`
	// Component numbers the strongly connected components, lowest first.
	Component int  `json:"component"`
	Recursive bool `json:"recursive"`
	// Uses and Negates are indexes into the graph: of the predicates that this
	// one's rules read, and of those that they negate or aggregate.
	Uses    []int `json:"uses"`
	Negates []int `json:"negates"`
}

// A RuleReport is the join order of a rule.
type RuleReport struct {
	Rule  string       `json:"rule"`
	Steps []StepReport `json:"steps"`
}

// A StepReport is one operator of a plan, with the rows that left it.
type StepReport struct {
	// Operator is "scan", "join", "intersect", "call", "exists", "absent",
	// "filter", "assign", "aggregate" or "builtin".
	Operator  string  `json:"operator"`
	Text      string  `json:"text"`
	Estimated float64 `json:"estimated"`
	Rows      int64   `json:"rows"`
	Time      float64 `json:"ms"`
}
