"""The class of each built-in matcher, by its name in recipes. Only what a recipe names is imported."""

BUILT_IN = {
    "common-subgraph": "storematch.matchers.structural.common_subgraph:CommonSubgraph",
    "constraints": "storematch.matchers.structural.constraints:Constraints",
    "default": "storematch.matchers.default.matcher:Default",
    "documents": "storematch.matchers.lexical.documents:Documents",
    "edit-distance": "storematch.matchers.lexical.edit_distance:EditDistance",
    "elh": "storematch.matchers.structural.elh:Elh",
    "embeddings": "storematch.matchers.lexical.embeddings.matcher:Embeddings",
    "extensional": "storematch.matchers.structural.extensional:Extensional",
    "falcon": "storematch.matchers.falcon.matcher:Falcon",
    "gem": "storematch.matchers.gem.matcher:Gem",
    "gmo": "storematch.matchers.falcon.gmo.matcher:Gmo",
    "lmo": "storematch.matchers.falcon.lmo:Lmo",
    "neighbours": "storematch.matchers.structural.neighbours:Neighbours",
    "query": "storematch.matchers.lexical.query:Query",
    "strings": "storematch.matchers.lexical.strings:Strings",
    "wordnet": "storematch.matchers.lexical.wordnet.matcher:WordNetMatcher",
    "words": "storematch.matchers.lexical.words:Words",
}
