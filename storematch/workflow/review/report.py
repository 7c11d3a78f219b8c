"""One page about an alignment, which needs no other file, no network and no storematch."""

from collections import Counter
from html import escape
from importlib.resources import files
from string import Template

from storematch.features.ontology import Ontology
from storematch.formats.files import FilePath, check_writable, written_whole
from storematch.model import Alignment, Correspondence, InputError
from storematch.store.protocol import Store
from storematch.store.schema.catalog import AlignmentEntry, read_catalog
from storematch.store.schema.records import read_records
from storematch.workflow.alignments.coverage import Coverage, branches, coverage
from storematch.workflow.alignments.sampling import sample_of
from storematch.workflow.alignments.summary import viewed
from storematch.workflow.coherence.checking import conflicts
from storematch.workflow.network.overview import overview
from storematch.workflow.ontologies.sides import sides_of
from storematch.workflow.review.overview import heading
from storematch.workflow.review.rows import BINS, STATUSES, Row, histogram, one_for_each_pair, queue

MOST_CONFLICTS = 100


def write_report(store: Store, name: str, path: FilePath) -> None:
    check_writable(path)
    content = report_html(store, name).encode()
    with written_whole(path) as file:
        file.write(content)


def report_html(store: Store, name: str) -> str:
    catalog = read_catalog(store)
    entry, alignment = catalog.alignment(name), read_records(store, name)
    about, sample = heading(catalog, entry), sample_of(entry, alignment)
    records = {Row.of(record): record for record in alignment.records}
    rows = queue(one_for_each_pair(records).values())
    counts = Counter(row.status for row in rows)
    template = Template(files(__package__).joinpath("report.html").read_text("utf-8"))
    return template.substitute(
        {key: escape(str(value)) for key, value in about.items()},
        stale="An ontology has been replaced since." if about["stale"] else "",
        counts="".join(f"<div><dt>{status}</dt><dd>{counts[status]:,}</dd></div>" for status in STATUSES),
        histogram=_histogram(histogram(row for row in rows if row.holds)),
        precision=escape(f"{sample}{'' if sample.estimate else f' See storematch sample {name}.'}"),
        coverage=_coverage(store, entry, alignment),
        conflicts=_conflicts(store, name),
        network=_network(store, name),
        rows="\n".join(_line(row, records[row]) for row in rows),
    )


def _histogram(counts: list[int]) -> str:
    titles = [
        f"{place / BINS:.2f} to {(place + 1) / BINS:.2f}: {count:,}" for place, count in enumerate(counts)
    ]
    bars = "".join(
        f'<i title="{title}" style="height:{max(100 * count / max(counts), 2) if count else 0:.0f}%"></i>'
        for title, count in zip(titles, counts, strict=True)
    )
    spoken = "; ".join(title for title, count in zip(titles, counts, strict=True) if count)
    return f'<div class="bars" role="img" aria-label="Pairs by confidence. {spoken}">{bars}</div>'


def _coverage(store: Store, entry: AlignmentEntry, alignment: Alignment) -> str:
    try:
        sides = sides_of(store, entry)
        return "".join(
            _branches(side.title, viewed(side, entry.run), [c.pair[end] for c in alignment])
            for end, side in enumerate(sides)
        )
    except InputError:
        return "<p>Not counted, as an ontology is not at hand.</p>"


def _branches(title: str, ontology: Ontology, partnered: list[str]) -> str:
    lines = [_branch("all terms", 0, coverage(ontology, partnered))]
    found = branches(ontology, partnered)
    if any(branch.top for branch in found):
        lines += (
            _branch(b.top.name if b.top else "in none of these", b.depth + 1, b.coverage) for b in found
        )
    head = f'<tr><th>{escape(title)}</th><th>with a partner</th><th colspan="2">share</th></tr>'
    return f"<table><thead>{head}</thead><tbody>{''.join(lines)}</tbody></table>"


def _branch(name: str, depth: int, counted: Coverage) -> str:
    share = counted.matched / (counted.entities or 1)
    return (
        f'<tr><td style="padding-left:{depth + 0.5}rem">{escape(name)}</td>'
        f"<td>{counted.matched:,} of {counted.entities:,}</td><td>{share:.0%}</td>"
        f'<td><span class="share"><i style="width:{share:.0%}"></i></span></td></tr>'
    )


def _conflicts(store: Store, name: str) -> str:
    try:
        found = conflicts(store, name)
    except InputError:
        return "<p>Not checked, as an ontology is not at hand.</p>"
    if not found:
        return "<p>The fast reasoner found none. It is not a complete reasoner.</p>"
    items = []
    for conflict in found[:MOST_CONFLICTS]:
        pairs = (escape(f"{p.source_label} ({p.relation}) {p.target_label}") for p in conflict.pairs)
        items.append(f"<li>{escape(conflict.message)}<small>{'; '.join(pairs)}</small></li>")
    more = f"<p>There are {len(found) - MOST_CONFLICTS:,} more.</p>" if len(found) > MOST_CONFLICTS else ""
    return f"<ul>{''.join(items)}</ul>{more}"


def _network(store: Store, name: str) -> str:
    found = overview(store, name)
    return f"<h2>The network around it</h2>{found.html()}" if found else ""


def _line(row: Row, record: Correspondence) -> str:
    notes = [record.removed] if record.removed else []
    if verdict := record.verdict:
        notes.append(", ".join(filter(None, (verdict.who, verdict.when, verdict.comment))))
    evidence = ", ".join(f"{item.matcher} {item.score:.2f}" for item in record.evidence)
    cells = (
        f"{escape(row.source_name)}<small>{escape(row.source)}</small>",
        row.relation,
        f"{escape(row.target_name)}<small>{escape(row.target)}</small>",
        f"{f'{row.confidence:.2f}' if record.confidence_stated else ''}<small>{escape(evidence)}</small>",
        f"<b>{row.status}</b>" + "".join(f"<small>{escape(note)}</small>" for note in notes),
    )
    return f'<tr data-status="{row.status}">{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'
