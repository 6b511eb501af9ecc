package expr

import (
	"errors"

	"github.com/scops/scops/rdf/xsd"
	"github.com/scops/scops/sparqlfront/internal/algebra"
	"github.com/scops/scops/sparqlfront/internal/expr/xpathre"
)

func (c *compiler) regexFunction(f algebra.Func, args []node) (node, bool) {
	flagsAt := 2
	if f == algebra.Replace {
		flagsAt = 3
	} else if f != algebra.Regex {
		return node{}, false
	}
	if len(args) == flagsAt {
		args = append(args, c.constant(`""`))
	}
	// A constant pattern that cannot be run is refused before any row is sent.
	patterns := regexCache{}
	if _, err := patterns.get(xsd.Of(args[1].constant), xsd.Of(args[flagsAt].constant)); err != nil {
		return c.refuse(err), true
	}
	if f == algebra.Regex {
		return node{truths: mapN(args, patterns.match)}, true
	}
	return node{values: mapN(args, patterns.replace)}, true
}

// A regexCache holds the patterns that one call has met lately.
type regexCache struct {
	lastKey [2]string
	last    *xpathre.Regexp
	known   map[[2]string]*xpathre.Regexp
}

const maxCachedPatterns = 64

// get returns nil for a pattern that is an error in SPARQL's sense, and an error
// for a valid one that is not supported.
func (c *regexCache) get(pattern, flags xsd.Value) (*xpathre.Regexp, error) {
	if pattern.Kind() != xsd.String || flags.Kind() != xsd.String {
		return nil, nil
	}
	key := [2]string{pattern.String(), flags.String()}
	if c.last != nil && key == c.lastKey {
		return c.last, nil
	}
	re, known := c.known[key]
	if !known {
		var err error
		if re, err = xpathre.Compile(key[0], key[1]); err != nil && !errors.Is(err, xpathre.ErrInvalid) {
			return nil, err
		}
		if c.known == nil || len(c.known) == maxCachedPatterns {
			c.known = map[[2]string]*xpathre.Regexp{}
		}
		c.known[key] = re
	}
	c.lastKey, c.last = key, re
	return re, nil
}

func (c *regexCache) match(e *evaluation, args []xsd.Value) truth {
	re, err := c.get(args[1], args[2])
	if e.fail(err) || re == nil || !isString(args[0]) {
		return undefined
	}
	matches, err := re.Matches(e.ctx, args[0].String())
	return truthIf(matches, !e.fail(err))
}

func (c *regexCache) replace(e *evaluation, args []xsd.Value) xsd.Value {
	re, err := c.get(args[1], args[3])
	if e.fail(err) || re == nil || !isString(args[0]) || args[2].Kind() != xsd.String {
		return xsd.Value{}
	}
	text, ok, err := re.Replace(e.ctx, args[0].String(), args[2].String(), e.hold)
	if e.fail(err) || !ok {
		return xsd.Value{}
	}
	return xsd.Tagged(text, args[0].Lang())
}
