"""What a user's query is, found out without running it.

Oxigraph's own parser decides, as a second parser might read the same text in another way.
"""

import re
from collections.abc import Callable, Mapping

import pyoxigraph

from storematch.model import InputError
from storematch.model.vocabulary import DCTERMS, OWL, PROV, RDF, RDFS, SEMAPV, SKOS, SM, SSSOM, XSD

MAX_NESTING = 100  # the parser recurses, and a full stack ends the process
PREFIXES = {
    "dcterms": DCTERMS,
    "owl": OWL,
    "prov": PROV,
    "rdf": RDF,
    "rdfs": RDFS,
    "semapv": SEMAPV,
    "skos": SKOS,
    "sm": SM,
    "sssom": SSSOM,
    "xsd": XSD,
}

_NOT_CODE = re.compile(
    r'"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\''
    r'|<[^<>"{}|^`\\\s]*>|\\.|#[^\n\r]*',
    re.DOTALL,
)
_UPDATE = re.compile(
    r"(?:\s|BASE|PREFIX\s+[^\s:]*:)*(?:INSERT|DELETE|WITH|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY)\b",
    re.IGNORECASE,
)
_PLACE = re.compile(r"error at (\d+):(\d+): (.*)", re.DOTALL)


def check_query(
    text: str, *, allow_service: bool = False, more_prefixes: Callable[[], Mapping[str, str]] = dict
) -> str:
    """The text to run, with the prefixes that it left undeclared: well-known ones, then `more_prefixes`.

    Refuses an update, bad syntax and, unless allowed, SERVICE.
    """
    code = _NOT_CODE.sub(" ", text)
    if not code.strip():
        raise InputError("The query is empty.")
    _check_nesting(code)
    declarations = "".join(
        f"PREFIX {prefix}: <{namespace}> "
        for prefix, namespace in PREFIXES.items()
        if re.search(rf"\b{prefix}:", code) and not re.search(rf"(?i:PREFIX)\s*{prefix}:", code)
    )
    if unknown := _unknown_prefixes(code):
        more = more_prefixes()
        declarations += "".join(f"PREFIX {prefix}: <{more[prefix]}> " for prefix in unknown if prefix in more)
    if fault := _syntax_fault(declarations + text):
        if _UPDATE.match(code):
            raise InputError(
                "This is an update, and only queries are run: SELECT, ASK, CONSTRUCT or DESCRIBE. "
                "To change the store, use `load`, `import`, `accept`, `reject` or `store drop`."
            )
        raise InputError(
            _explained(fault, _unknown_prefixes(_NOT_CODE.sub(" ", declarations + text)), len(declarations))
        )
    if not allow_service and has_keyword(declarations + text, "SERVICE"):
        raise InputError(
            "The query uses SERVICE, which would send data to another server. "
            "Only `storematch query --allow-service` runs it."
        )
    return declarations + text


def has_keyword(query: str, keyword: str) -> bool:
    """Whether a valid query uses SERVICE, FROM or ORDER as a keyword.

    Misspelling the word does no harm in a string, an IRI, a name or a comment. It breaks only a keyword.
    """
    misspelt, count = re.subn(f"(?<={keyword[:2]})(?={keyword[2:]})", "q", query, flags=re.IGNORECASE)
    return bool(count) and _syntax_fault(misspelt) is not None


def _syntax_fault(text: str) -> str | None:
    # Oxigraph offers no bare parser, but it refuses a value for an unknown variable before it evaluates.
    unknown = pyoxigraph.Variable("v" * (max(map(len, re.findall("v+", text)), default=0) + 1))
    try:
        pyoxigraph.Store().query(text, substitutions={unknown: pyoxigraph.Literal("")})
    except (SyntaxError, UnicodeError) as error:
        return str(error)
    except RuntimeError:
        pass
    return None


def _check_nesting(code: str) -> None:
    depth = 0
    for bracket in re.findall(r"[][(){}]", code):
        depth += 1 if bracket in "[({" else -1
        if depth > MAX_NESTING:
            raise InputError(f"The query nests more than {MAX_NESTING} brackets. Flatten it.")


def _unknown_prefixes(code: str) -> list[str]:
    declared = {*re.findall(r"(?i:PREFIX)\s*([^\s:]*):", code), *PREFIXES, "_"}
    used = dict.fromkeys(re.findall(r"(?<![\w:.?$-])(\w[\w.-]*|):", code))
    return [prefix for prefix in used if prefix not in declared]


def _explained(fault: str, unknown: list[str], added: int) -> str:
    hint = f" The prefix '{unknown[0]}:' is not declared." if unknown else ""
    if not (place := _PLACE.match(fault)):
        return f"The query is not valid SPARQL: {fault}.{hint}"
    line, column = int(place[1]), int(place[2]) - (added if place[1] == "1" else 0)
    cause = "" if unknown or len(place[3]) > 80 else f": {place[3]}"
    return f"The query is not valid SPARQL near line {line}, column {column}{cause}.{hint}"
