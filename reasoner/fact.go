package reasoner

import (
	"fmt"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/constant"
	"github.com/scops/scops/reasoner/internal/syntax"
)

// A Symbol is a constant that a program writes without quotes: alice, or one of
// #inf and #sup. It is never equal to a string.
type Symbol string

// A Fact is one answer. Each argument is an int64, a string or a [Symbol].
type Fact struct {
	Predicate string
	Args      []any
}

// String spells the fact as a program would, without the full stop.
func (f Fact) String() string {
	if len(f.Args) == 0 {
		return f.Predicate
	}
	args := make([]string, len(f.Args))
	for i, arg := range f.Args {
		if s, isString := arg.(string); isString {
			args[i] = string(constant.AppendQuoted(nil, s))
		} else {
			args[i] = fmt.Sprint(arg)
		}
	}
	return f.Predicate + "(" + strings.Join(args, ",") + ")"
}

func (p *Program) encode(value any) (tuple.ID, error) {
	switch v := value.(type) {
	case int:
		return p.db.Constants.Integer(int64(v)), nil
	case int64:
		return p.db.Constants.Integer(v), nil
	case string:
		return p.reader.String(v)
	case Symbol:
		if !syntax.IsName(string(v)) && v != "#inf" && v != "#sup" {
			return tuple.None, fmt.Errorf("%q cannot be a symbol: pass it as a string", v)
		}
		return p.db.Constants.Intern([]byte(v))
	}
	return tuple.None, fmt.Errorf("expected an int, an int64, a string or a Symbol, found %T", value)
}

func (p *Program) decode(id tuple.ID) any {
	if n, isInteger := p.db.Constants.AsInteger(id); isInteger {
		return n
	}
	spelling := p.db.Constants.Append(nil, id)
	if spelling[0] == '"' {
		return string(constant.Unquote(spelling))
	}
	return Symbol(spelling)
}
