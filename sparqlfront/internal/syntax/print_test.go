package syntax_test

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/algebra"
)

const ex = "http://example.org/"

// A printer writes algebra as nested lists, without the fields that are zero. A
// second variable of the same name is marked with a prime.
type printer struct{ names algebra.Names }

func (p printer) print(value any) string {
	switch v := value.(type) {
	case algebra.Var:
		primes := 0
		for _, name := range p.names[:v] {
			if name == p.names[v] {
				primes++
			}
		}
		return "?" + p.names[v] + strings.Repeat("'", primes)
	case rdf.Term:
		prefixes := rdf.CommonPrefixes()
		prefixes[""] = ex
		if v == "" {
			return "-"
		}
		return prefixes.Shorten(v)
	case algebra.Path:
		name := [...]string{"link", "not", "inverse", "seq", "alt", "star", "plus", "opt"}[v.Op]
		return "(" + strings.TrimSpace(name+" "+p.fields(reflect.ValueOf(v), 1)) + ")"
	case algebra.Modify:
		p.names = v.Names
	case algebra.Node, algebra.Constant, algebra.Triple:
		return p.fields(reflect.ValueOf(v), 0)
	case algebra.Call, algebra.Aggregate, algebra.GroupKey, algebra.OrderKey, algebra.PathPattern, algebra.Quad, rdf.Quad:
		return "(" + p.fields(reflect.ValueOf(v), 0) + ")"
	case algebra.Names:
		return ""
	}
	switch v := reflect.ValueOf(value); v.Kind() {
	case reflect.Pointer:
		return p.print(v.Elem().Interface())
	case reflect.Struct:
		return "(" + strings.TrimSpace(v.Type().Name()+" "+p.fields(v, 0)) + ")"
	case reflect.Slice:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = p.print(v.Index(i).Interface())
		}
		return "[" + strings.Join(items, ", ") + "]"
	default:
		return fmt.Sprint(value)
	}
}

func (p printer) fields(v reflect.Value, from int) string {
	var parts []string
	for i := from; i < v.NumField(); i++ {
		switch field := v.Field(i); {
		case field.IsZero():
		case field.Kind() == reflect.Bool:
			parts = append(parts, v.Type().Field(i).Name)
		default:
			parts = append(parts, p.print(field.Interface()))
		}
	}
	return strings.TrimSpace(strings.Join(parts, " "))
}
