package decode

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/internal/lex"
	"github.com/scops/scops/rdf/internal/parse"
)

// toUTF8 finds the encoding by a byte-order mark, by the zeros around a first
// character that is ASCII, or by an XML declaration, in that order.
func toUTF8(in *bufio.Reader) (io.Reader, error) {
	start, err := peek(in, 256)
	if err != nil {
		return nil, err
	}
	for _, form := range []struct {
		mark, zeros string // in zeros, x is any byte but 0
		decoder     *transcoder
	}{
		{"\xef\xbb\xbf", "", nil},
		{"\xff\xfe\x00\x00", "x000", utf32Decoder(binary.LittleEndian)},
		{"\x00\x00\xfe\xff", "000x", utf32Decoder(binary.BigEndian)},
		{"\xff\xfe", "x0x0", utf16Decoder(binary.LittleEndian)},
		{"\xfe\xff", "0x0x", utf16Decoder(binary.BigEndian)},
	} {
		// A program that took the mark for text saves the file with two.
		text := start
		for bytes.HasPrefix(text, []byte(form.mark)) {
			text = text[len(form.mark):]
		}
		if len(text) < len(start) || hasZeros(start, form.zeros) {
			_, _ = in.Discard(len(start) - len(text)) // cannot fail: the bytes are buffered
			return form.decoder.reader(in), nil
		}
	}
	decoder, err := declaredDecoder(declaredEncoding(string(start)))
	return decoder.reader(in), err
}

func hasZeros(start []byte, pattern string) bool {
	if pattern == "" || len(start) < len(pattern) {
		return false
	}
	for i := range len(pattern) {
		if (start[i] == 0) != (pattern[i] == '0') {
			return false
		}
	}
	return true
}

func declaredEncoding(start string) string {
	declaration, _, _ := strings.Cut(strings.TrimSpace(start), "?>")
	_, value, _ := strings.Cut(declaration, "encoding")
	value = strings.TrimLeft(value, "= \t\r\n")
	if !strings.HasPrefix(declaration, "<?xml") || value == "" {
		return ""
	}
	name, _, _ := strings.Cut(value[1:], value[:1])
	return name
}

// declaredDecoder returns nil for UTF-8.
func declaredDecoder(name string) (*transcoder, error) {
	plain := strings.NewReplacer("-", "", "_", "", " ", "")
	wanted := plain.Replace(strings.ToLower(name))
	switch wanted {
	case "", "utf8", "usascii", "ascii":
		return nil, nil
	case "utf16", "utf16le", "utf16be", "utf32":
		// The declaration was legible as ASCII, so it is stale.
		return nil, nil
	}
	wanted = strings.NewReplacer(
		"latin10", "iso885916", "latin1", "iso88591", "latin2", "iso88592", "latin9", "iso885915",
		"cp125", "windows125", "cp", "ibmcodepage", "ibm", "ibmcodepage",
	).Replace(wanted)
	for _, encoding := range charmap.All {
		if table, ok := encoding.(*charmap.Charmap); ok && plain.Replace(strings.ToLower(table.String())) == wanted {
			return &transcoder{name: name, next: func(src []byte) (rune, int) {
				if r := table.DecodeByte(src[0]); r != utf8.RuneError {
					return r, 1
				}
				return invalid, 1
			}}, nil
		}
	}
	return nil, &rdf.SyntaxError{
		Line: 1, Column: 1, Message: "the encoding " + lex.Quote(name) + " is not supported",
		Hint: "convert the file to UTF-8 with iconv, and change the encoding that its first line declares",
	}
}

// A transcoder turns another encoding into UTF-8. The decoders of x/text would
// put U+FFFD in the place of what they cannot decode, and so lose data unseen.
type transcoder struct {
	transform.NopResetter
	name string
	next func(src []byte) (r rune, size int) // size is 0 if src is too short
	at   parse.Position
}

const invalid rune = -1

func (t *transcoder) reader(in io.Reader) io.Reader {
	if t == nil {
		return in
	}
	return transform.NewReader(in, t)
}

func (t *transcoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	bad := false
	for read < len(src) && err == nil && !bad {
		switch r, size := t.next(src[read:]); {
		case size == 0 && !atEOF:
			err = transform.ErrShortSrc
		case size == 0 || !utf8.ValidRune(r):
			bad = true
		case written+utf8.RuneLen(r) > len(dst):
			err = transform.ErrShortDst
		default:
			written += utf8.EncodeRune(dst[written:], r)
			read += size
		}
	}
	if t.at.Advance(dst[:written]); bad {
		err = &rdf.SyntaxError{
			Line: t.at.Lines + 1, Column: t.at.Columns + 1,
			Message: fmt.Sprintf("the text is marked as %s, but its bytes here are no character of that encoding", t.name),
		}
	}
	return written, read, err
}

func utf16Decoder(order binary.ByteOrder) *transcoder {
	return &transcoder{name: "UTF-16", next: func(src []byte) (rune, int) {
		if len(src) < 2 {
			return 0, 0
		}
		high := rune(order.Uint16(src))
		if !utf16.IsSurrogate(high) {
			return high, 2
		}
		if len(src) < 4 {
			return 0, 0
		}
		if r := utf16.DecodeRune(high, rune(order.Uint16(src[2:]))); r != utf8.RuneError {
			return r, 4
		}
		return invalid, 2
	}}
}

func utf32Decoder(order binary.ByteOrder) *transcoder {
	return &transcoder{name: "UTF-32", next: func(src []byte) (rune, int) {
		if len(src) < 4 {
			return 0, 0
		}
		return rune(min(order.Uint32(src), utf8.MaxRune+1)), 4
	}}
}
