package ast

// MapTerms returns a with every term replaced by its image under f.
func (a Atom) MapTerms(f func(Term) Term) Atom {
	return Atom{Pred: a.Pred, Args: mapAll(a.Args, f)}
}

// MapTerms returns l with every term replaced by its image under f.
func (l Literal) MapTerms(f func(Term) Term) Literal {
	l.Atom = l.Atom.MapTerms(f)
	l.Left, l.Right = l.Left.mapTerms(f), l.Right.mapTerms(f)
	return l.MapElements(func(e Element) Element {
		return Element{
			Terms: mapAll(e.Terms, f),
			Body:  mapAll(e.Body, func(inner Literal) Literal { return inner.MapTerms(f) }),
		}
	})
}

// MapTerms returns r with every term replaced by its image under f.
func (r Rule) MapTerms(f func(Term) Term) Rule {
	return Rule{
		Head: r.Head.MapTerms(f),
		Body: mapAll(r.Body, func(l Literal) Literal { return l.MapTerms(f) }),
	}
}

// MapElements returns l with each element of its aggregate, if it has one,
// replaced by its image under f.
func (l Literal) MapElements(f func(Element) Element) Literal {
	if l.Kind == Aggregation {
		l.Aggregate = &Aggregate{Function: l.Aggregate.Function, Elements: mapAll(l.Aggregate.Elements, f)}
	}
	return l
}

// MapAtoms returns r with every atom of its body, within aggregates too,
// replaced by its image under f.
func (r Rule) MapAtoms(f func(Atom) Atom) Rule {
	var mapLiteral func(Literal) Literal
	mapLiteral = func(l Literal) Literal {
		if l.Atom.Pred != nil {
			l.Atom = f(l.Atom)
		}
		return l.MapElements(func(e Element) Element {
			return Element{Terms: e.Terms, Body: mapAll(e.Body, mapLiteral)}
		})
	}
	return Rule{Head: r.Head, Body: mapAll(r.Body, mapLiteral)}
}

func (e *Expr) mapTerms(f func(Term) Term) *Expr {
	switch {
	case e == nil:
		return nil
	case e.Op == Leaf:
		return f(e.Term).Expr()
	}
	return &Expr{Op: e.Op, Left: e.Left.mapTerms(f), Right: e.Right.mapTerms(f)}
}

func mapAll[T any](items []T, f func(T) T) []T {
	if len(items) == 0 {
		return nil
	}
	images := make([]T, len(items))
	for i, item := range items {
		images[i] = f(item)
	}
	return images
}
