"""Uses rdflib's SPARQLUpdateStore on a dataset's URL, and prints what it got as JSON."""
import json
import sys

from rdflib import XSD, Graph, Literal, Namespace
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore

EX = Namespace("http://example.org/")
LITERALS = {Literal('Zoë "Z"\n\\', lang="en"), Literal(7), Literal("2026-01-05", datatype=XSD.date)}


def exercise(url, **options):
    store = SPARQLUpdateStore(f"{url}/query", f"{url}/update", **options)
    named, default = Graph(store, EX.graph), Graph(store, DATASET_DEFAULT_GRAPH_ID)
    named.add((EX.a, EX.parent, EX.b))
    named.addN((EX.a, EX.value, value, named) for value in LITERALS)
    store.update("INSERT DATA { ex:b ex:parent ex:c }", initNs={"ex": EX})
    ancestors = store.query("SELECT ?y { ?x ex:ancestor ?y }", initNs={"ex": EX}, initBindings={"x": EX.a})
    seen = {
        "size": len(named),
        "sameLiterals": set(named.objects(EX.a, EX.value)) == LITERALS,
        "ancestors": sorted(row.y for row in ancestors),
        "contains": (EX.a, EX.ancestor, EX.c) in default,
        "graphs": list(store.contexts()),
        "constructed": len(store.query(f"CONSTRUCT WHERE {{ ?x <{EX.ancestor}> ?y }}").graph),
    }
    named.remove((EX.a, EX.value, None))
    seen["sizeAfterRemove"] = len(named)
    store.remove_graph(named)
    default.remove((None, None, None))
    seen["sizeAtEnd"] = len(default)
    return seen


OPTIONS = [{}, {"method": "POST"}, {"method": "POST_FORM"}]
print(json.dumps([exercise(sys.argv[1], **options) for options in OPTIONS]))
