package jsonld

import (
	"encoding/hex"
	"strings"

	"github.com/scops/scops/rdf"
)

// Where json-gold must resolve IRIs itself, all that it would alter is hidden
// from it. Any string may turn out to be an IRI, so in each of them such a byte
// becomes ~ and two hex digits, and an empty part that would be dropped gets a
// filler.
const filler = "~~"

func shield(s string) string {
	var out []byte
	for i := range len(s) {
		switch c := s[i]; {
		case c <= ' ' || c >= '~' || strings.IndexByte("\"%<>\\^`{|}", c) >= 0:
			out = hex.AppendEncode(append(out, '~'), []byte{c})
		case c == '/' && i > 1 && s[i-1] == '/' && s[i-2] != ':' && !strings.HasSuffix(s[:i], "://"):
			out = append(out, filler+"/"...)
		default:
			out = append(out, c)
		}
	}
	return string(out)
}

func unshield(s string) string {
	var out []byte
	for {
		before, after, found := strings.Cut(s, "~")
		if out = append(out, before...); !found {
			return string(out)
		}
		if rest, isFiller := strings.CutPrefix(after, "~"); isFiller {
			s = rest
		} else if c, err := hex.DecodeString(after[:min(2, len(after))]); err == nil {
			out, s = append(out, c...), after[2*len(c):]
		} else {
			out, s = append(out, '~'), after
		}
	}
}

// shieldAll returns a shielded copy of a JSON value.
func shieldAll(value any) any {
	return respell(value, "", func(name, s string) string {
		// An empty fragment is filled only here, since it also marks a prefix.
		if (name == "@vocab" || name == "@id") && strings.HasSuffix(s, "#") && !rdf.IsAbsolute(s) {
			return shield(s) + filler
		}
		return shield(s)
	})
}

func unshieldAll(value any) any {
	return respell(value, "", func(_, s string) string { return unshield(s) })
}

// respell copies a JSON value with each name and string changed. The function
// is also told the name of the member whose value a string is.
func respell(value any, name string, change func(name, s string) string) any {
	switch value := value.(type) {
	case string:
		return change(name, value)
	case []any:
		items := make([]any, len(value))
		for i, item := range value {
			items[i] = respell(item, name, change)
		}
		return items
	case map[string]any:
		members := make(map[string]any, len(value))
		for name, member := range value {
			members[change("", name)] = respell(member, name, change)
		}
		return members
	}
	return value
}

// isOpaque reports whether an IRI's path does not start with a slash, as that of
// urn:x does not. json-gold resolves nothing rightly against such a base.
func isOpaque(iri string) bool {
	_, rest, _ := strings.Cut(iri, ":")
	return rdf.IsAbsolute(iri) && !strings.HasPrefix(rest, "/")
}
