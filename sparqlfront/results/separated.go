package results

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/scops/scops/rdf"
	"github.com/scops/scops/sparqlfront/internal/syntax"
)

type csvEncoder struct{}

func startCSV(dst []byte, variables []string) ([]byte, encoder) {
	return append(dst, strings.Join(variables, ",")+"\r\n"...), csvEncoder{}
}

func (csvEncoder) rows(dst []byte, columns [][]rdf.Term, row, rows int) ([]byte, int, error) {
	for ; row < rows && len(dst) < flushAt; row++ {
		for i, column := range columns {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = appendCSVField(dst, column[row])
		}
		dst = append(dst, "\r\n"...)
	}
	return dst, row, nil
}

func (csvEncoder) end(dst []byte) []byte { return dst }

func appendCSVField(dst []byte, t rdf.Term) []byte {
	if t.Kind() == rdf.KindBlank {
		return append(dst, t...)
	}
	text := t.Value()
	if plainRun(text, '"', ',', ',') == len(text) {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	for {
		before, after, found := strings.Cut(text, `"`)
		if dst = append(append(dst, before...), '"'); !found {
			return dst
		}
		dst, text = append(dst, '"'), after
	}
}

type tsvEncoder struct{}

func startTSV(dst []byte, variables []string) ([]byte, encoder) {
	for i, name := range variables {
		if i > 0 {
			dst = append(dst, '\t')
		}
		dst = append(append(dst, '?'), name...)
	}
	return append(dst, '\n'), tsvEncoder{}
}

func (tsvEncoder) rows(dst []byte, columns [][]rdf.Term, row, rows int) ([]byte, int, error) {
	for ; row < rows && len(dst) < flushAt; row++ {
		for i, column := range columns {
			if i > 0 {
				dst = append(dst, '\t')
			}
			dst = appendTSVField(dst, column[row])
		}
		dst = append(dst, '\n')
	}
	return dst, row, nil
}

func (tsvEncoder) end(dst []byte) []byte { return dst }

func appendTSVField(dst []byte, t rdf.Term) []byte {
	if t.Kind() == rdf.KindLiteral {
		if text := t.Value(); plainRun(text, '"', '\\', 0x7f) < len(text) {
			return t.Append(dst)
		}
	}
	return append(dst, t...)
}

// A separatedDecoder reads CSV or TSV. The standard library's CSV reader would
// drop an empty line, which here is a solution, and change line breaks in values.
type separatedDecoder struct {
	*Reader
	in   *bufio.Reader
	line int
}

func (r *Reader) openSeparated(in *bufio.Reader) error {
	d := &separatedDecoder{Reader: r, in: in}
	names, err := d.fields()
	if err != nil {
		return err
	}
	if len(names) == 1 && (names[0] == "true" || names[0] == "false") {
		if _, err := in.Peek(1); errors.Is(err, io.EOF) {
			r.answer, r.isBoolean = names[0] == "true", true
			return nil
		}
	}
	r.next = d.row
	if len(names) == 1 && names[0] == "" {
		return nil
	}
	for _, name := range names {
		if err := r.declare(strings.Trim(name, `?$"`)); err != nil {
			return err
		}
	}
	return nil
}

func (d *separatedDecoder) fields() ([]string, error) {
	var record strings.Builder
	for inQuotes := false; record.Len() == 0 || inQuotes; {
		line, err := d.in.ReadString('\n')
		switch {
		case err != nil && inQuotes && line == "":
			return nil, cutShort(err)
		case err != nil && (line == "" || !errors.Is(err, io.EOF)):
			return nil, err
		}
		d.line++
		record.WriteString(line)
		inQuotes = d.format == CSV && inQuotes != (strings.Count(line, `"`)%2 == 1)
	}
	text := strings.TrimSuffix(strings.TrimSuffix(record.String(), "\n"), "\r")
	if d.format == TSV {
		return strings.Split(text, "\t"), nil
	}
	return splitCSV(text), nil
}

func splitCSV(record string) (fields []string) {
	start, inQuotes := 0, false
	for i := 0; i <= len(record); i++ {
		switch {
		case i == len(record) || record[i] == ',' && !inQuotes:
			field := record[start:i]
			if len(field) >= 2 && field[0] == '"' {
				field = strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
			}
			fields, start = append(fields, field), i+1
		case record[i] == '"':
			inQuotes = !inQuotes
		}
	}
	return fields
}

func (d *separatedDecoder) row() ([]rdf.Term, error) {
	fields, err := d.fields()
	if err != nil {
		return nil, err
	}
	if len(d.variables) == 0 && len(fields) == 1 && fields[0] == "" {
		fields = nil
	}
	if len(fields) != len(d.variables) {
		return nil, fmt.Errorf("line %d has %d fields, and the first has %d", d.line, len(fields), len(d.variables))
	}
	row := make([]rdf.Term, len(fields))
	for i, field := range fields {
		switch {
		case field == "":
		case strings.HasPrefix(field, "_:"):
			row[i] = blankNode(field[len("_:"):])
		case d.format == CSV:
			row[i] = rdf.Literal(field, "")
		default:
			if row[i], err = syntax.Term(field); err != nil {
				return nil, fmt.Errorf("line %d, field %d: %w", d.line, i+1, err)
			}
		}
	}
	return row, nil
}
