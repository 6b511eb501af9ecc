package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/scops/scops/rdf"
)

type jsonEncoder struct {
	openings []string // for each variable: "name":{"type":"
	started  bool
}

func startJSON(dst []byte, variables []string) ([]byte, encoder) {
	e := &jsonEncoder{openings: make([]string, len(variables))}
	dst = append(dst, `{"head":{"vars":[`...)
	for i, name := range variables {
		if i > 0 {
			dst = append(dst, ',')
		}
		start := len(dst)
		dst = append(appendJSONText(append(dst, '"'), name), '"')
		e.openings[i] = string(dst[start:]) + `:{"type":"`
	}
	return append(dst, `]},"results":{"bindings":[`...), e
}

func (e *jsonEncoder) rows(dst []byte, columns [][]rdf.Term, row, rows int) ([]byte, int, error) {
	for ; row < rows && len(dst) < flushAt; row++ {
		if e.started {
			dst = append(dst, ',')
		}
		e.started = true
		dst = append(dst, "\n{"...)
		empty := len(dst)
		for i, opening := range e.openings {
			if term := columns[i][row]; term != "" {
				if len(dst) > empty {
					dst = append(dst, ',')
				}
				dst = appendJSONTerm(append(dst, opening...), term)
			}
		}
		dst = append(dst, '}')
	}
	return dst, row, nil
}

func (*jsonEncoder) end(dst []byte) []byte { return append(dst, "\n]}}\n"...) }

func appendJSONTerm(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		// An IRI holds nothing that JSON escapes.
		dst = append(append(dst, `uri","value":"`...), t[1:len(t)-1]...)
	case rdf.KindBlank:
		dst = appendJSONText(append(dst, `bnode","value":"`...), t.Value())
	default:
		dst = appendJSONText(append(dst, `literal","value":"`...), t.Value())
		switch t[len(t)-1] {
		case '"':
		case '>':
			dst = append(append(dst, `","datatype":"`...), t.Datatype()...)
		default:
			dst = append(append(dst, `","xml:lang":"`...), t.Lang()...)
		}
	}
	return append(dst, `"}`...)
}

func appendJSONText(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	for {
		n := plainRun(s, '"', '\\', '\\')
		if dst = append(dst, s[:n]...); n == len(s) {
			return dst
		}
		if short := strings.IndexByte("\"\\\n\r\t", s[n]); short >= 0 {
			dst = append(dst, '\\', `"\nrt`[short])
		} else {
			dst = append(dst, '\\', 'u', '0', '0', hex[s[n]>>4], hex[s[n]&15])
		}
		s = s[n+1:]
	}
}

type jsonSolution map[string]describedTerm

type jsonDecoder struct {
	*Reader
	in                    *json.Decoder
	sawHead, sawSolutions bool
	streaming             bool           // the input is inside the array of solutions
	early                 []jsonSolution // those that came before the head
}

func (r *Reader) openJSON(in io.Reader) error {
	d := &jsonDecoder{Reader: r, in: json.NewDecoder(in)}
	r.next = d.row
	if err := d.expect('{'); err != nil {
		return err
	}
	return d.members()
}

func (d *jsonDecoder) expect(delimiter json.Delim) error {
	token, err := d.in.Token()
	if err == nil && token != delimiter {
		return fmt.Errorf("expected %v at byte %d", delimiter, d.in.InputOffset())
	}
	return err
}

// members reads the outermost object up to its end, or to solutions that can
// be streamed.
func (d *jsonDecoder) members() error {
	for d.in.More() {
		key, err := d.in.Token()
		switch {
		case err != nil:
		case key == "head" && !d.sawHead:
			err = d.head()
		case key == "boolean":
			d.isBoolean, err = true, d.in.Decode(&d.answer)
		case key == "results" && d.sawHead:
			return d.enterSolutions()
		case key == "results":
			var results struct{ Bindings []jsonSolution }
			err = d.in.Decode(&results)
			d.early, d.sawSolutions = results.Bindings, true
		default:
			err = d.in.Decode(new(json.RawMessage))
		}
		if err != nil {
			return err
		}
	}
	if err := d.expect('}'); err != nil {
		return err
	}
	if !d.isBoolean && (!d.sawHead || !d.sawSolutions) {
		return errors.New(`expected "boolean", or "head" and "results"`)
	}
	return nil
}

func (d *jsonDecoder) head() error {
	var head struct{ Vars []string }
	if err := d.in.Decode(&head); err != nil {
		return err
	}
	d.sawHead = true
	for _, name := range head.Vars {
		if err := d.declare(name); err != nil {
			return err
		}
	}
	return nil
}

// skipTo passes over the members of an object before the one with a given key.
func (d *jsonDecoder) skipTo(wanted string) (found bool, _ error) {
	for d.in.More() {
		key, err := d.in.Token()
		if err != nil || key == wanted {
			return err == nil, err
		}
		if err := d.in.Decode(new(json.RawMessage)); err != nil {
			return false, err
		}
	}
	return false, d.expect('}')
}

func (d *jsonDecoder) enterSolutions() error {
	if err := d.expect('{'); err != nil {
		return err
	}
	found, err := d.skipTo("bindings")
	if err != nil {
		return err
	}
	if !found {
		return errors.New(`"results" has no "bindings"`)
	}
	d.streaming, d.sawSolutions = true, true
	return d.expect('[')
}

func (d *jsonDecoder) leaveSolutions() error {
	d.streaming = false
	if err := d.expect(']'); err != nil {
		return err
	}
	again, err := d.skipTo("bindings")
	if err != nil {
		return err
	}
	if again {
		return errors.New(`"results" has "bindings" twice`)
	}
	return d.members()
}

func (d *jsonDecoder) row() ([]rdf.Term, error) {
	for d.streaming && !d.in.More() {
		if err := d.leaveSolutions(); err != nil {
			return nil, cutShort(err)
		}
	}
	var solution jsonSolution
	switch {
	case d.streaming:
		if err := d.in.Decode(&solution); err != nil {
			return nil, cutShort(err)
		}
	case len(d.early) > 0:
		solution, d.early = d.early[0], d.early[1:]
	default:
		return nil, io.EOF
	}
	row := make([]rdf.Term, len(d.variables))
	for name, term := range solution {
		if err := d.bind(row, name, term); err != nil {
			return nil, err
		}
	}
	return row, nil
}
