package syntax

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/database"
)

// A Table says how to read facts from lines of separated values.
type Table struct {
	// Predicate names the facts. Its arity is the number of fields in a line.
	Predicate string
	// Tabs selects TSV, which has no quoting, in place of CSV (RFC 4180).
	Tabs bool
	// Header skips the first line.
	Header bool
}

// Definable returns an error unless name can be given facts.
func Definable(name string) error {
	if !IsName(name) || strings.HasSuffix(name, database.StoredSuffix) {
		return fmt.Errorf("%q cannot name a predicate: start with a lower-case letter, then use letters, digits and _", name)
	}
	return nil
}

// ReadTable adds a fact for each line that is not empty.
func (r *Reader) ReadTable(ctx context.Context, file string, text io.Reader, table Table) error {
	if err := Definable(table.Predicate); err != nil {
		return err
	}
	buffered := bufio.NewReaderSize(decoded(text), r.bufferBytes)
	next := commaSeparated(buffered)
	if table.Tabs {
		next = tabSeparated(buffered)
	}
	var relation *database.Relation
	for n := 0; n%cancelEvery != 0 || ctx.Err() == nil; n++ {
		fields, line, err := next()
		if err != nil {
			return tableError(file, err)
		}
		if relation == nil {
			relation = r.db.Relation([]byte(table.Predicate), len(fields))
			if table.Header {
				continue
			}
		}
		if err := r.addFields(relation, fields); err != nil {
			fault := place{file: file, line: line - 1}.errorIn([]byte(strings.Join(fields, ",")), 0, err.Error())
			fault.cause = err
			return fault
		}
	}
	return context.Cause(ctx)
}

// tableError gives a failure to read its place. The end of the text is none.
func tableError(file string, err error) error {
	var malformed *csv.ParseError
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.As(err, &malformed):
		return place{file, malformed.Line - 1, malformed.Column - 1}.error(malformed.Err.Error())
	}
	return fmt.Errorf("reading %s: %w", file, err)
}

// A lineReader returns the fields of the next line, and its number.
type lineReader func() (fields []string, line int, err error)

func commaSeparated(text io.Reader) lineReader {
	records := csv.NewReader(text)
	records.ReuseRecord, records.FieldsPerRecord = true, -1
	return func() ([]string, int, error) {
		fields, err := records.Read()
		if err != nil {
			return nil, 0, err
		}
		line, _ := records.FieldPos(0)
		return fields, line, nil
	}
}

func tabSeparated(text io.Reader) lineReader {
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxStatementBytes)
	var fields []string
	line := 0
	return func() ([]string, int, error) {
		for lines.Scan() {
			if line++; len(lines.Bytes()) == 0 {
				continue
			}
			fields = fields[:0]
			for field := range strings.SplitSeq(lines.Text(), "\t") {
				fields = append(fields, field)
			}
			return fields, line, nil
		}
		if err := lines.Err(); err != nil {
			return nil, 0, fmt.Errorf("line %d: %w", line+1, err)
		}
		return nil, 0, io.EOF
	}
}

func (r *Reader) addFields(relation *database.Relation, fields []string) error {
	if len(fields) != relation.Arity {
		return fmt.Errorf("expected %d fields, as in the first line, found %d", relation.Arity, len(fields))
	}
	r.row = r.row[:0]
	for _, field := range fields {
		id, err := r.field(field)
		if err != nil {
			return err
		}
		r.row = append(r.row, id)
	}
	return relation.Add(r.row)
}

// field reads a value as an integer or a symbol if a program would print it
// just so, and otherwise as a string: 007 keeps its zeros.
func (r *Reader) field(text string) (tuple.ID, error) {
	digits := strings.TrimPrefix(text, "-")
	switch {
	case text == "0", digits != "" && digits[0] != '0' && isDigit(digits[0]):
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return r.db.Constants.Integer(n), nil
		} else if strings.Trim(digits, "0123456789") == "" {
			return tuple.None, errors.New("the integer does not fit in 64 bits; a field that holds double quotes around it is a string")
		}
	case IsName(text):
		r.spelling = append(r.spelling[:0], text...)
		return r.db.Constants.Intern(r.spelling)
	case len(text) >= 2 && text[0] == '"' && strings.IndexByte(text[1:], '"') == len(text)-2:
		text = text[1 : len(text)-1]
	}
	return r.String(text)
}
