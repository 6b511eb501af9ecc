package xpathre

import (
	"cmp"
	"fmt"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A charSet is ranges of characters. Once normalised they ascend and lie apart.
type charSet []charRange

type charRange struct{ first, last rune }

// goClass returns the characters of a well-formed class in Go's syntax.
func goClass(class string) charSet {
	re, err := syntax.Parse(class, syntax.Perl)
	if err != nil {
		return nil
	}
	// The parser simplifies the classes that have a shorter form.
	var set charSet
	switch re.Op {
	case syntax.OpAnyChar:
		return set.complement()
	case syntax.OpLiteral:
		r := re.Rune[0]
		set = charSet{{r, r}}
		for other := unicode.SimpleFold(r); re.Flags&syntax.FoldCase != 0 && other != r; other = unicode.SimpleFold(other) {
			set = append(set, charRange{other, other})
		}
	default:
		for pair := range slices.Chunk(re.Rune, 2) {
			set = append(set, charRange{pair[0], pair[1]})
		}
	}
	return set.normalised()
}

func (s charSet) normalised() charSet {
	slices.SortFunc(s, func(a, b charRange) int { return cmp.Compare(a.first, b.first) })
	merged := s[:0]
	for _, r := range s {
		if n := len(merged); n > 0 && r.first <= merged[n-1].last+1 {
			merged[n-1].last = max(merged[n-1].last, r.last)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

// complement takes a normalised set.
func (s charSet) complement() (others charSet) {
	next := rune(0)
	for _, r := range s {
		if r.first > next {
			others = append(others, charRange{next, r.first - 1})
		}
		next = r.last + 1
	}
	if next <= unicode.MaxRune {
		others = append(others, charRange{next, unicode.MaxRune})
	}
	return others
}

// writeTo spells the set so that the flag i does not change it.
func (s charSet) writeTo(out *strings.Builder) {
	out.WriteString("(?-i:[")
	if len(s) == 0 {
		out.WriteString("^")
		s = s.complement()
	}
	for _, r := range s {
		fmt.Fprintf(out, `\x{%x}-\x{%x}`, r.first, r.last)
	}
	out.WriteString("])")
}

// block returns the characters of a Unicode block, or nil.
func block(name string) (set charSet) {
	for entry := range slices.Chunk(strings.Fields(blocks), 3) {
		if entry[2] == name {
			first, _ := strconv.ParseInt(entry[0], 16, 32)
			last, _ := strconv.ParseInt(entry[1], 16, 32)
			set = append(set, charRange{rune(first), rune(last)})
		}
	}
	return set
}

// blocks has the blocks that XML Schema 1.0 lists, and a few later names.
const blocks = `
0 7F BasicLatin  80 FF Latin-1Supplement  100 17F LatinExtended-A  180 24F LatinExtended-B  250 2AF IPAExtensions
2B0 2FF SpacingModifierLetters  300 36F CombiningDiacriticalMarks  370 3FF Greek  370 3FF GreekandCoptic
400 4FF Cyrillic  500 52F CyrillicSupplement  530 58F Armenian  590 5FF Hebrew  600 6FF Arabic  700 74F Syriac
780 7BF Thaana  900 97F Devanagari  980 9FF Bengali  A00 A7F Gurmukhi  A80 AFF Gujarati  B00 B7F Oriya  B80 BFF Tamil
C00 C7F Telugu  C80 CFF Kannada  D00 D7F Malayalam  D80 DFF Sinhala  E00 E7F Thai  E80 EFF Lao  F00 FFF Tibetan
1000 109F Myanmar  10A0 10FF Georgian  1100 11FF HangulJamo  1200 137F Ethiopic  13A0 13FF Cherokee
1400 167F UnifiedCanadianAboriginalSyllabics  1680 169F Ogham  16A0 16FF Runic  1780 17FF Khmer  1800 18AF Mongolian
1E00 1EFF LatinExtendedAdditional  1F00 1FFF GreekExtended  2000 206F GeneralPunctuation
2070 209F SuperscriptsandSubscripts  20A0 20CF CurrencySymbols  20D0 20FF CombiningMarksforSymbols
2100 214F LetterlikeSymbols  2150 218F NumberForms  2190 21FF Arrows  2200 22FF MathematicalOperators
2300 23FF MiscellaneousTechnical  2400 243F ControlPictures  2440 245F OpticalCharacterRecognition
2460 24FF EnclosedAlphanumerics  2500 257F BoxDrawing  2580 259F BlockElements  25A0 25FF GeometricShapes
2600 26FF MiscellaneousSymbols  2700 27BF Dingbats  2800 28FF BraillePatterns  2E80 2EFF CJKRadicalsSupplement
2F00 2FDF KangxiRadicals  2FF0 2FFF IdeographicDescriptionCharacters  3000 303F CJKSymbolsandPunctuation
3040 309F Hiragana  30A0 30FF Katakana  3100 312F Bopomofo  3130 318F HangulCompatibilityJamo  3190 319F Kanbun
31A0 31BF BopomofoExtended  3200 32FF EnclosedCJKLettersandMonths  3300 33FF CJKCompatibility
3400 4DBF CJKUnifiedIdeographsExtensionA  4E00 9FFF CJKUnifiedIdeographs  A000 A48F YiSyllables  A490 A4CF YiRadicals
AC00 D7AF HangulSyllables  E000 F8FF PrivateUse  E000 F8FF PrivateUseArea  F900 FAFF CJKCompatibilityIdeographs
FB00 FB4F AlphabeticPresentationForms  FB50 FDFF ArabicPresentationForms-A  FE20 FE2F CombiningHalfMarks
FE30 FE4F CJKCompatibilityForms  FE50 FE6F SmallFormVariants  FE70 FEFF ArabicPresentationForms-B
FF00 FFEF HalfwidthandFullwidthForms  FFF0 FFFF Specials  10300 1032F OldItalic  10330 1034F Gothic
10400 1044F Deseret  1D000 1D0FF ByzantineMusicalSymbols  1D100 1D1FF MusicalSymbols
1D400 1D7FF MathematicalAlphanumericSymbols  1F600 1F64F Emoticons  20000 2A6DF CJKUnifiedIdeographsExtensionB
2F800 2FA1F CJKCompatibilityIdeographsSupplement  E0000 E007F Tags  F0000 10FFFF PrivateUse`
