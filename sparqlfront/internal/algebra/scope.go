package algebra

// A VarSet is a set of variables that remembers the order in which they came.
// The zero VarSet is empty.
type VarSet struct {
	list []Var
	bits []uint64
}

// Has reports whether v is in the set.
func (s *VarSet) Has(v Var) bool {
	return int(v>>6) < len(s.bits) && s.bits[v>>6]&(1<<(v&63)) != 0
}

// Add adds variables, ignoring Var 0.
func (s *VarSet) Add(vars ...Var) {
	for _, v := range vars {
		if v == 0 || s.Has(v) {
			continue
		}
		for int(v>>6) >= len(s.bits) {
			s.bits = append(s.bits, 0)
		}
		s.bits[v>>6] |= 1 << (v & 63)
		s.list = append(s.list, v)
	}
}

// List returns the variables in the order in which they were added.
func (s *VarSet) List() []Var { return s.list }

// InScope returns the variables that a solution of p may bind (section
// 18.2.1), hidden ones included.
func InScope(p Pattern) []Var {
	var s VarSet
	s.AddInScope(p)
	return s.list
}

// AddInScope adds the variables that a solution of p may bind.
func (s *VarSet) AddInScope(p Pattern) {
	switch p := p.(type) {
	case *BGP:
		for _, t := range p.Triples {
			s.Add(t.Subject.Var, t.Predicate.Var, t.Object.Var)
		}
		for _, t := range p.Paths {
			s.Add(t.Subject.Var, t.Object.Var)
		}
	case *Minus:
		s.AddInScope(p.Left)
	case *Extend:
		s.AddInScope(p.Input)
		s.Add(p.Var)
	case *Graph:
		s.Add(p.Name.Var)
		s.AddInScope(p.Input)
	case *Values:
		s.Add(p.Vars...)
	case *Project:
		s.Add(p.Vars...)
	case *Group:
		for _, key := range p.Keys {
			s.Add(key.Var)
		}
		for _, a := range p.Aggregates {
			s.Add(a.Var)
		}
	default:
		for _, input := range Inputs(p) {
			s.AddInScope(input)
		}
	}
}

// Inputs returns the patterns directly below p, but not those inside its
// expressions.
func Inputs(p Pattern) []Pattern {
	switch p := p.(type) {
	case *Join:
		return []Pattern{p.Left, p.Right}
	case *LeftJoin:
		return []Pattern{p.Left, p.Right}
	case *Minus:
		return []Pattern{p.Left, p.Right}
	case *Union:
		return p.Branches
	case *Filter:
		return []Pattern{p.Input}
	case *Extend:
		return []Pattern{p.Input}
	case *Graph:
		return []Pattern{p.Input}
	case *Service:
		return []Pattern{p.Input}
	case *Group:
		return []Pattern{p.Input}
	case *OrderBy:
		return []Pattern{p.Input}
	case *Project:
		return []Pattern{p.Input}
	case *Distinct:
		return []Pattern{p.Input}
	case *Slice:
		return []Pattern{p.Input}
	}
	return nil
}

// WalkExpr calls visit for e and each expression inside it, outermost first.
// It does not enter the pattern of an Exists.
func WalkExpr(e Expr, visit func(Expr)) {
	visit(e)
	var args []Expr
	switch e := e.(type) {
	case *Call:
		args = e.Args
	case *Extension:
		args = e.Args
	}
	for _, arg := range args {
		WalkExpr(arg, visit)
	}
}
