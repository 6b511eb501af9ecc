package endpoint

import (
	"strings"

	"github.com/scops/scops/rdf"
)

// describe answers with the SPARQL 1.1 Service Description.
func (s *server) describe(c *call) error {
	const (
		sd         = "http://www.w3.org/ns/sparql-service-description#"
		formats    = "http://www.w3.org/ns/formats/"
		entailment = "http://www.w3.org/ns/entailment/"
		profile    = "http://www.w3.org/ns/owl-profile/"
	)
	format, err := c.graphFormat()
	if err != nil {
		return err
	}
	info, err := s.service.Info(c.context())
	if err != nil {
		return err
	}
	prefixes := rdf.CommonPrefixes()
	prefixes["sd"], prefixes["formats"], prefixes["ent"], prefixes["profile"] = sd, formats, entailment, profile

	var quads []rdf.Quad
	say := func(subject rdf.Term, predicate string, objects ...rdf.Term) {
		for _, object := range objects {
			quads = append(quads, rdf.Quad{Subject: subject, Predicate: rdf.IRI(predicate), Object: object})
		}
	}
	in := func(namespace string, names ...string) (iris []rdf.Term) {
		for _, name := range names {
			iris = append(iris, rdf.IRI(namespace+name))
		}
		return iris
	}
	a, rdfFormats := prefixes["rdf"]+"type", in(formats, "Turtle", "N-Triples", "RDF_XML", "JSON-LD", "N-Quads", "TriG")
	service, dataset, graph := rdf.Blank("service"), rdf.Blank("dataset"), rdf.Blank("graph")

	say(service, a, in(sd, "Service")...)
	say(service, sd+"endpoint", rdf.IRI(c.location()))
	say(service, sd+"supportedLanguage", in(sd, "SPARQL10Query", "SPARQL11Query")...)
	if !info.ReadOnly {
		say(service, sd+"supportedLanguage", in(sd, "SPARQL11Update")...)
		say(service, sd+"inputFormat", rdfFormats...)
	}
	say(service, sd+"resultFormat", in(formats+"SPARQL_Results_", "JSON", "XML", "CSV", "TSV")...)
	say(service, sd+"resultFormat", rdfFormats...)
	if info.UnionDefaultGraph {
		say(service, sd+"feature", in(sd, "UnionDefaultGraph")...)
	}
	if len(s.service.Config().AllowRemote) > 0 {
		say(service, sd+"feature", in(sd, "BasicFederatedQuery")...)
	}
	switch {
	case strings.HasPrefix(info.Reasoning, "owl-rl"):
		say(service, sd+"defaultEntailmentRegime", in(entailment, "OWL-RDF-Based")...)
		say(service, sd+"defaultSupportedEntailmentProfile", in(profile, "RL")...)
	case info.Reasoning == "rdfs":
		say(service, sd+"defaultEntailmentRegime", in(entailment, "RDFS")...)
	default:
		say(service, sd+"defaultEntailmentRegime", in(entailment, "Simple")...)
	}
	say(service, sd+"defaultDataset", dataset)
	say(dataset, a, in(sd, "Dataset")...)
	say(dataset, sd+"defaultGraph", graph)
	say(graph, a, in(sd, "Graph")...)
	return c.sendQuads(rdf.SourceOf(quads), format, prefixes)
}
