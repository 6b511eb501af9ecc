package constant

import "bytes"

// AppendQuoted appends the one spelling of a string: between double quotes,
// with quotes, backslashes and line feeds escaped and all else as it is.
func AppendQuoted(text []byte, s string) []byte {
	text = append(text, '"')
	for i := range len(s) {
		switch c := s[i]; c {
		case '"', '\\':
			text = append(text, '\\', c)
		case '\n':
			text = append(text, '\\', 'n')
		default:
			text = append(text, c)
		}
	}
	return append(text, '"')
}

// Unquote undoes AppendQuoted. The result may be part of spelling.
func Unquote(spelling []byte) []byte {
	inner := spelling[1 : len(spelling)-1]
	if bytes.IndexByte(inner, '\\') < 0 {
		return inner
	}
	s := make([]byte, 0, len(inner))
	for i := 0; i < len(inner); i++ {
		c := inner[i]
		if c == '\\' {
			if i++; inner[i] == 'n' {
				c = '\n'
			} else {
				c = inner[i]
			}
		}
		s = append(s, c)
	}
	return s
}
