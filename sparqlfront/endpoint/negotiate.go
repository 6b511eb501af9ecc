package endpoint

import (
	"iter"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/sparqlfront/results"
)

// An offer is a format under one media type. In a list of offers the server's
// favourite is first, and a format's own type comes before its other names.
type offer[F ~string] struct {
	format    F
	mediaType string
}

func (o offer[F]) contentType() string {
	if strings.HasPrefix(o.mediaType, "text/") {
		return o.mediaType + "; charset=utf-8"
	}
	return o.mediaType
}

func offersOf[F interface {
	~string
	MediaType() string
}](formats ...F) []offer[F] {
	offers := make([]offer[F], len(formats), len(formats)+4)
	for i, f := range formats {
		offers[i] = offer[F]{f, f.MediaType()}
	}
	return offers
}

func (c *call) resultFormat() (results.Format, error) {
	return choose(c, results.ByName, append(offersOf(results.JSON, results.XML, results.TSV, results.CSV, results.Table),
		offer[results.Format]{results.JSON, jsonType},
		offer[results.Format]{results.XML, "application/xml"},
		offer[results.Format]{results.XML, "text/xml"}))
}

func (c *call) graphFormat() (rdfio.Format, error) {
	return choose(c, rdfFormatByName, append(
		offersOf(rdfio.Turtle, rdfio.NTriples, rdfio.RDFXML, rdfio.JSONLD, rdfio.NQuads, rdfio.TriG),
		offer[rdfio.Format]{rdfio.Turtle, "text/n3"},
		offer[rdfio.Format]{rdfio.Turtle, "application/x-turtle"},
		offer[rdfio.Format]{rdfio.NTriples, "text/plain"},
		offer[rdfio.Format]{rdfio.RDFXML, "application/xml"},
		offer[rdfio.Format]{rdfio.JSONLD, jsonType}))
}

func (c *call) datasetFormat() (rdfio.Format, error) {
	return choose(c, rdfFormatByName, offersOf(rdfio.NQuads, rdfio.TriG, rdfio.JSONLD, rdfio.NTriples, rdfio.Turtle, rdfio.RDFXML))
}

func rdfFormatByName(name string) (rdfio.Format, bool) {
	if f, err := rdfio.ParseFormat(name); err == nil {
		return f, true
	}
	if f, ok := rdfio.FormatOfMediaType(name); ok {
		return f, true
	}
	return rdfio.FormatOfMediaType("application/" + name)
}

// choose settles the format of the answer and sets its Content-Type. The format
// parameter wins over Accept.
func choose[F ~string](c *call, byName func(string) (F, bool), offers []offer[F]) (F, error) {
	chosen := -1
	if name := strings.ReplaceAll(c.params.first("format"), " ", "+"); name != "" {
		format, _ := byName(name)
		chosen = slices.IndexFunc(offers, func(o offer[F]) bool { return o.format == format || o.mediaType == name })
		if chosen < 0 && !namesAnyFormat(name) {
			return "", refuse(http.StatusBadRequest, "format %q is unknown; this can be sent as %s", name, listFormats(offers))
		}
	}
	if chosen < 0 {
		accept, best := acceptHeader(c.request), preference{}
		for i, o := range offers {
			if p := rank(accept, o.mediaType); p.quality > 0 && p.beats(best) {
				chosen, best = i, p
			}
		}
	}
	if chosen < 0 {
		return "", refuse(http.StatusNotAcceptable, "no type in Accept fits; this can be sent as %s", listFormats(offers))
	}
	c.setType(offers[chosen].contentType())
	return offers[chosen].format, nil
}

// namesAnyFormat lets a client keep one format parameter for all query forms,
// as SPARQLWrapper does. Where it does not fit, Accept decides.
func namesAnyFormat(name string) bool {
	_, forRows := results.ByName(name)
	_, forTriples := rdfFormatByName(name)
	return forRows || forTriples
}

func listFormats[F ~string](offers []offer[F]) string {
	var list []string
	for i, o := range offers {
		if !slices.ContainsFunc(offers[:i], func(earlier offer[F]) bool { return earlier.format == o.format }) {
			list = append(list, string(o.format)+" ("+o.mediaType+")")
		}
	}
	return strings.Join(list, ", ")
}

func acceptHeader(r *http.Request) string {
	if accept := strings.Join(r.Header["Accept"], ","); accept != "" {
		return accept
	}
	return "*/*"
}

// A preference is what an Accept header says of one media type.
type preference struct {
	quality     float64
	specificity int // of the range that applies: 1 for */*, 2 for type/*, 3 for the type itself
	position    int
}

func (p preference) named() bool { return p.specificity == 3 && p.quality > 0 }

func (p preference) beats(other preference) bool {
	switch {
	case p.quality != other.quality:
		return p.quality > other.quality
	case p.specificity != other.specificity:
		return p.specificity > other.specificity
	}
	return p.position < other.position
}

// rank finds the most specific range that covers a media type (RFC 9110, 12.5.1).
func rank(accept, mediaType string) (best preference) {
	position := 0
	for name, quality := range weighted(accept) {
		p := preference{quality: quality, position: position}
		switch family, wild := strings.CutSuffix(name, "*"); {
		case name == mediaType:
			p.specificity = 3
		case name == "*/*" || name == "*":
			p.specificity = 1
		case wild && strings.HasPrefix(mediaType, family):
			p.specificity = 2
		}
		if position++; p.specificity > best.specificity {
			best = p
		}
	}
	return best
}

func acceptsGzip(acceptEncoding string) (accepted bool) {
	for name, quality := range weighted(acceptEncoding) {
		switch name {
		case "gzip", "x-gzip":
			return quality > 0
		case "*":
			accepted = quality > 0
		}
	}
	return accepted
}

// weighted yields the names in a header's list, in lower case, with their q-values.
func weighted(header string) iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for element := range strings.SplitSeq(header, ",") {
			name, parameters, _ := strings.Cut(element, ";")
			quality := 1.0
			for parameter := range strings.SplitSeq(parameters, ";") {
				if key, value, _ := strings.Cut(strings.TrimSpace(parameter), "="); key == "q" || key == "Q" {
					if q, err := strconv.ParseFloat(value, 64); err == nil && q >= 0 && q <= 1 {
						quality = q
					}
				}
			}
			if !yield(strings.ToLower(strings.TrimSpace(name)), quality) {
				return
			}
		}
	}
}
