"""Run as a script with SYNTAX INPUT OUTPUT: writes N-Triples, or the parser's complaint to standard error.

py-horned-owl gets a process of its own, because it prints its panics, can overflow its stack, and needs far
more memory than the triples do.
"""

import sys
from pathlib import Path

if __name__ == "__main__":
    import pyhornedowl

    syntax, source, target = sys.argv[1:]
    try:
        ontology = pyhornedowl.open_ontology_from_string(Path(source).read_bytes().decode(), syntax)
        triples = ontology.save_to_string("nt")
    except ValueError as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(2)
    Path(target).write_bytes(triples.encode())
