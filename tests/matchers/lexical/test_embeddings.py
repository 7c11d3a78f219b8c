"""With the real models, which the hub serves."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from huggingface_hub import hf_hub_download

import storematch
from storematch.matchers.lexical.embeddings.cache import vectors_of
from storematch.matchers.lexical.embeddings.encoder import Encoder
from storematch.matchers.lexical.embeddings.texts import phrases
from storematch.matchers.lexical.embeddings.usage import ENGLISH
from tests.support import A, B, ontology_of, turtle


def labelled(folder, namespace, language, labels):
    path = folder / f"{namespace[-2]}.ttl"
    body = "".join(
        f':C{n:05} a owl:Class ; rdfs:label "{label}"@{language} .' for n, label in enumerate(labels)
    )
    path.write_text(turtle(body, namespace))
    return path


def named_pairs(alignment):
    return {(c.source.name, c.target.name) for c in alignment}


def test_synonyms_that_share_no_letters_and_a_veto_that_still_holds(tmp_path):
    source = labelled(tmp_path, A, "en", ["physician", "automobile", "volcano", "left kidney"])
    target = labelled(tmp_path, B, "en", ["doctor", "car", "invoice", "right kidney"])
    assert not storematch.match(source, target)
    found = storematch.match(source, target, method="neural")
    assert named_pairs(found) == {("physician", "doctor"), ("automobile", "car")}
    assert all("embeddings" in {item.matcher for item in c.evidence} for c in found)


def test_ontologies_that_share_no_language_and_the_cache_beside_the_store(tmp_path):
    source = labelled(tmp_path, A, "de", ["Hund", "Flughafen", "Gabel"])
    target = labelled(tmp_path, B, "zh", ["狗", "机场", "月亮"])
    with storematch.open(tmp_path / "kb") as kb:
        found = kb.match(kb.load(source), kb.load(target), method="neural")
    assert named_pairs(found) == {("Hund", "狗"), ("Flughafen", "机场")}
    assert list((tmp_path / "kb").rglob("embeddings/*.sqlite"))


def test_a_folder_of_safetensors_gives_the_vectors_that_onnx_does(tmp_path):
    for name in ("tokenizer.json", "config.json", "model.safetensors"):
        shutil.copy(hf_hub_download("sentence-transformers/all-MiniLM-L6-v2", name), tmp_path)
    texts = ["the rim of a wheel", "saddle", "a " * 200]
    assert Encoder(str(tmp_path), 1).encode(texts) == pytest.approx(
        Encoder(ENGLISH, 1).encode(texts), abs=0.002
    )


def test_the_cache_spares_the_model_and_survives_damage(tmp_path):
    first = vectors_of(["rim", "hub"], Encoder(ENGLISH, 1), tmp_path)
    idle = Encoder(ENGLISH, 1)
    assert np.array_equal(vectors_of(["hub"], idle, tmp_path), first[1:])
    assert "_network" not in vars(idle)
    next(tmp_path.rglob("*.sqlite")).write_bytes(b"damaged" * 100)
    with pytest.warns(storematch.StorematchWarning, match="safe to delete"):
        assert np.array_equal(vectors_of(["rim", "hub"], idle, tmp_path), first)


def test_compounds_are_split_where_a_first_part_recurs():
    rests = ("sommer", "herbst", "winter", "schicht")
    labels = [*rests, *(f"Spät{rest}" for rest in rests), "Flughafengebäude"]
    texts = phrases(
        ontology_of("".join(f':C{n:05} a owl:Class ; rdfs:label "{t}"@de .' for n, t in enumerate(labels)))
    ).texts
    assert {"spät sommer", "flughafengebäude"} <= set(texts)


def test_a_wrong_model_or_a_missing_extra_is_named(tmp_path, monkeypatch):
    with pytest.raises(storematch.InputError, match=r"has no tokenizer\.json"):
        Encoder(str(tmp_path), 1)
    with pytest.raises(storematch.InputError, match="neither a folder nor a model"):
        Encoder(str(Path("/no/such/folder")), 1)
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(storematch.InputError, match=r"pip install \"\.\[neural\]\""):
        Encoder(ENGLISH, 1)
