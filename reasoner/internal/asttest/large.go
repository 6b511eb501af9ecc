package asttest

import (
	"fmt"
	"strings"
)

// LargePrograms have 10,000 rules each, or one rule as long. Their top predicate is p0/2.
func LargePrograms() map[string]string {
	const n = 10_000
	lines := func(line func(i int) string) string {
		var text strings.Builder
		for i := range n {
			text.WriteString(line(i))
		}
		return text.String()
	}
	return map[string]string{
		"chain":    lines(func(i int) string { return fmt.Sprintf("p%d(X,Z) :- p%d(X,Y), p%[2]d(Y,Z).", i, i+1) }),
		"tree":     lines(func(i int) string { return fmt.Sprintf("p%d(X,Z) :- p%d(X,Y), p%d(Y,Z).", i, 2*i+1, 2*i+2) }),
		"web":      lines(func(i int) string { return fmt.Sprintf("p%d(X,Z) :- p%d(X,Y), p%d(Y,Z).", i, i+1+i*i%97, i+1) }),
		"negation": lines(func(i int) string { return fmt.Sprintf("p%d(X,Z) :- e(X,Z), not p%d(X,Z).", i, i+1) }),
		"union":    lines(func(i int) string { return fmt.Sprintf("p0(X,Z) :- e(X,Y), f(Y,Z,%d).", i) }),
		"body":     "q(X,Y) :- e(X,Y). p0(X0,Y) :- " + lines(func(i int) string { return fmt.Sprintf("q(X%d,X%d), ", i, i+1) }) + "e(X0,Y).",
	}
}
