package quads

import (
	"slices"
	"strings"
	"unicode"

	"github.com/scops/scops/rdf"
)

// mostLetters is the longest tag of which every mixture of cases is tried.
const mostLetters = 6

// Spellings returns the forms in which a term may be stored, itself among them.
// The case of a language tag means nothing, but the store keeps it.
func Spellings(term rdf.Term) []rdf.Term {
	tag := term.Lang()
	if tag == "" {
		return []rdf.Term{term}
	}
	tags := append(mixtures(pieces(tag)), tag, conventional(tag))
	slices.Sort(tags)
	var terms []rdf.Term
	for _, tag := range slices.Compact(tags) {
		terms = append(terms, rdf.LangLiteral(term.Value(), tag))
	}
	return terms
}

// pieces cuts a short tag into its characters, and a long one after its first
// two subtags.
func pieces(tag string) []string {
	letters := 0
	for _, c := range tag {
		if unicode.IsLetter(c) {
			letters++
		}
	}
	if letters <= mostLetters {
		return strings.Split(tag, "")
	}
	return strings.SplitAfterN(tag, "-", 3)
}

// mixtures joins the pieces, each in lower case, in capitals and capitalised.
func mixtures(pieces []string) []string {
	all := []string{""}
	for _, piece := range pieces {
		var longer []string
		for _, form := range slices.Compact([]string{strings.ToLower(piece), capitalised(piece), strings.ToUpper(piece)}) {
			for _, start := range all {
				longer = append(longer, start+form)
			}
		}
		all = longer
	}
	return all
}

// conventional spells a tag as BCP 47 recommends: regions in capitals, scripts
// capitalised, and all from the first extension on in lower case.
func conventional(tag string) string {
	subtags := strings.Split(strings.ToLower(tag), "-")
	for i := 1; i < len(subtags) && len(subtags[i-1]) > 1; i++ {
		switch len(subtags[i]) {
		case 2:
			subtags[i] = strings.ToUpper(subtags[i])
		case 4:
			subtags[i] = capitalised(subtags[i])
		}
	}
	return strings.Join(subtags, "-")
}

func capitalised(s string) string { return strings.ToUpper(s[:1]) + strings.ToLower(s[1:]) }
