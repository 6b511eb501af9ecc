"""Uses the endpoint at argv[1] through SPARQLWrapper and rdflib, as their manuals do."""
import sys

from rdflib import RDF, Graph, Literal, Namespace
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from SPARQLWrapper import CSV, JSON, POST, POSTDIRECTLY, TURTLE, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed

url = sys.argv[1]
EX = Namespace("http://example.org/")
PREFIX = "PREFIX : <http://example.org/>\n"
SELECT = PREFIX + "SELECT ?x { ?x a :Animal }"
CONSTRUCT = PREFIX + "CONSTRUCT WHERE { ?x a :Animal }"
INFERRED = (EX.tom, RDF.type, EX.Animal)


def wrapper(text, result_format=None):
    client = SPARQLWrapper(url + "/sparql")
    client.setQuery(text)
    if result_format:
        client.setReturnFormat(result_format)
    return client


assert wrapper(SELECT).queryAndConvert().getElementsByTagName("uri")[0].firstChild.data == str(EX.tom)
assert wrapper(SELECT, JSON).queryAndConvert()["results"]["bindings"] == [{"x": {"type": "uri", "value": str(EX.tom)}}]
assert wrapper(SELECT, CSV).queryAndConvert() == b"x\r\nhttp://example.org/tom\r\n"
assert INFERRED in wrapper(CONSTRUCT).queryAndConvert()
assert INFERRED in Graph().parse(data=wrapper(CONSTRUCT, TURTLE).queryAndConvert(), format="turtle")

for name, directly in [("felix", False), ("kit", True)]:
    client = wrapper(PREFIX + "INSERT DATA { :%s a :Cat }" % name)
    client.setMethod(POST)
    if directly:
        client.setRequestMethod(POSTDIRECTLY)
    client.query()
    assert wrapper(PREFIX + "ASK { :%s a :Animal }" % name, JSON).queryAndConvert()["boolean"]

try:
    wrapper("SELECT * {").query()
    sys.exit("a bad query was answered")
except QueryBadFormed as error:
    assert "1:11" in str(error), error

store = SPARQLUpdateStore(url + "/sparql", url + "/update")
assert INFERRED in Graph(store, identifier=DATASET_DEFAULT_GRAPH_ID)
graph = Graph(store, identifier=EX.pets)
name = Literal('Ré "mi"\n<&>', lang="fr")
graph.add((EX.remi, RDF.type, EX.Cat))
graph.add((EX.remi, EX.name, name))
assert graph.value(EX.remi, EX.name) == name
assert [row.x for row in graph.query(SELECT)] == [EX.remi]
assert EX.pets in list(store.contexts())
graph.update(PREFIX + "DELETE WHERE { ?x :name ?name }")
assert graph.value(EX.remi, EX.name) is None
graph.remove((EX.remi, None, None))
assert list(graph.subjects(RDF.type, EX.Animal)) == []
