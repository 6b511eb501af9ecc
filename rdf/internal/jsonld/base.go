package jsonld

import (
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/scops/scops/rdf"
)

// json-gold resolves relative IRIs with net/url, which percent-encodes what is
// not ASCII and mangles a base such as urn:x, so the same name would differ
// between JSON-LD and Turtle. Given no base it leaves them alone. Where one base
// holds for a whole object, it is therefore taken out and applied afterwards.
// Other objects are shielded.

// withoutBase returns a copy of an object whose outermost context sets no base,
// and the base that it set. It reports false if more than that is needed.
func withoutBase(object map[string]any, base string) (map[string]any, string, bool) {
	contexts, isArray := object["@context"].([]any)
	if _, given := object["@context"]; given && !isArray {
		contexts = []any{object["@context"]}
	}
	contexts, moved := slices.Clone(contexts), false
	for i, context := range contexts {
		definitions, _ := context.(map[string]any)
		if value, sets := definitions["@base"]; sets {
			reference, isString := value.(string)
			if base = rdf.Resolve(base, reference); !isString || rdf.CheckIRI(base) != nil {
				return nil, "", false
			}
			definitions = maps.Clone(definitions)
			delete(definitions, "@base")
			contexts[i], moved = definitions, true
		}
	}
	if moved {
		object = maps.Clone(object)
		object["@context"] = contexts
	}
	return object, base, !needsBase(object, moved)
}

// needsBase reports whether a context in value changes the base or expands a
// name with it. If the base was moved from the document's own, then to reset a
// context, or to keep it from propagating, changes it back.
func needsBase(value any, moved bool) bool {
	switch value := value.(type) {
	case []any:
		return slices.ContainsFunc(value, func(item any) bool { return needsBase(item, moved) })
	case map[string]any:
		for name, member := range value {
			if memberNeedsBase(name, member, moved) || needsBase(member, moved) {
				return true
			}
		}
	}
	return false
}

func memberNeedsBase(name string, member any, moved bool) bool {
	text, isString := member.(string)
	switch name {
	case "@base":
		return true
	case "@vocab":
		return isString && !rdf.IsAbsolute(text)
	case "@id":
		// An unknown keyword expands to "", which would be taken for the base.
		return strings.HasPrefix(text, "@") && !ld.IsKeyword(text)
	case "@context":
		contexts, _ := member.([]any)
		return moved && (member == nil || slices.Contains(contexts, nil))
	}
	return moved && name == "@propagate"
}
