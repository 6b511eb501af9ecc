package ast

import "strconv"

// NthVar returns one of an endless series of variables: X, Y, Z, V3, V4 and so on.
func NthVar(n int) Term {
	if n < 3 {
		return Var("XYZ"[n : n+1])
	}
	return Var("V" + strconv.Itoa(n))
}

// General returns the atom of p that every tuple is an instance of.
func (p *Predicate) General() Atom {
	args := make([]Term, p.Arity)
	for i := range args {
		args[i] = NthVar(i)
	}
	return p.Of(args...)
}

// IsGeneral reports whether the arguments of a are distinct variables.
func (a Atom) IsGeneral() bool {
	vars := Vars{}
	vars.Add(a.Args...)
	return len(vars) == len(a.Args)
}
