"""A named model gets its own pooling and prefix, or a refusal. The folders wrap a real network."""

import json

import numpy as np
import pytest
from huggingface_hub import constants, hf_hub_download

import storematch
from storematch.matchers.lexical.embeddings.cache import vectors_of
from storematch.matchers.lexical.embeddings.encoder import Encoder
from storematch.matchers.lexical.embeddings.files import ModelFiles
from storematch.matchers.lexical.embeddings.usage import ENGLISH, Usage, usage_of
from tests.matchers.lexical.test_embeddings import labelled
from tests.support import A, B

POOLING, PROMPTS = "1_Pooling/config.json", "config_sentence_transformers.json"
CLS = {POOLING: {"pooling_mode_cls_token": True, "pooling_mode_mean_tokens": False}}


def modules(*kinds):
    listed = [{"path": f"{n}_{k}", "type": f"sentence_transformers.models.{k}"} for n, k in enumerate(kinds)]
    return {"modules.json": listed}


@pytest.fixture
def model(tmp_path):
    def folder_with(files, name="model"):
        folder = tmp_path / name
        (folder / "1_Pooling").mkdir(parents=True, exist_ok=True)
        for file in ("tokenizer.json", "onnx/model.onnx"):
            if not (link := folder / file.removeprefix("onnx/")).exists():
                link.symlink_to(hf_hub_download(ENGLISH, file))
        for file, content in files.items():
            (folder / file).write_text(content if isinstance(content, str) else json.dumps(content))
        return str(folder)

    return folder_with


def states_of(text):
    encoder = Encoder(ENGLISH, 1)
    return encoder._network(np.array(encoder._token_ids([text])))[0]


def unit(vector):
    return pytest.approx(vector / np.linalg.norm(vector), abs=1e-5)


def test_each_pooling_is_that_of_the_tokens(model):
    states = states_of("rear wheel")
    expected = {
        ("cls_token",): states[0],
        ("max_tokens",): states.max(axis=0),
        ("lasttoken",): states[3],
        ("weightedmean_tokens",): np.array([1, 2, 3, 4]) @ states,
        ("mean_sqrt_len_tokens", "cls_token"): np.concatenate([states[0], states.sum(axis=0) / 2]),
    }
    for flags, vector in expected.items():
        files = modules("Transformer", "Pooling") | {POOLING: {f"pooling_mode_{f}": True for f in flags}}
        assert Encoder(model(files), 1).encode(["rear wheel"])[0] == unit(vector)


def test_a_prompt_is_put_first_and_pooled_only_if_the_model_says_so(model):
    prompts = {PROMPTS: {"prompts": {"own": "part: "}, "default_prompt_name": "own"}}
    states = states_of("part: wheel")
    for included, first in ((True, 0), (False, 3)):
        folder = model(prompts | {POOLING: {"pooling_mode": "mean", "include_prompt": included}})
        assert Encoder(folder, 1).encode(["wheel"])[0] == unit(states[first:].mean(axis=0))


@pytest.mark.parametrize(
    ("name", "files", "prefix"),
    [
        ("multilingual-e5-base", {}, "query: "),
        ("copy", {"config.json": {"_name_or_path": "intfloat/e5-small"}}, "query: "),
        ("copy", {"README.md": 'Begin each text with "query: ".'}, "query: "),
        ("e5/table5", {}, ""),
        ("own", {PROMPTS: {"prompts": {"query": "q: ", "STS": "like: "}}}, "like: "),
        ("own", {PROMPTS: {"prompts": {"query": "q: ", "document": "d: "}}}, "q: "),
        ("own", {PROMPTS: {"prompts": {"query": "Find an answer to: ", "document": ""}}}, ""),
    ],
)
def test_the_prefix_is_the_models_own(model, name, files, prefix):
    assert usage_of(ModelFiles(model(CLS | files, name))) == Usage(("cls",), prefix)


def test_a_model_on_the_hub_is_read_likewise_and_never_guessed_when_out_of_reach(monkeypatch, tmp_path):
    assert usage_of(ModelFiles("intfloat/e5-small-v2")) == Usage(("mean",), "query: ")
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
    assert usage_of(ModelFiles(ENGLISH)) == Usage()
    with pytest.raises(storematch.ServiceError, match=r"Cannot download modules\.json"):
        usage_of(ModelFiles("intfloat/e5-small-v2"))


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (CLS | modules("Transformer", "Pooling", "Dense"), "modules Transformer, Pooling, Dense"),
        (modules("Transformer", "Pooling"), "no pooling in 1_Pooling"),
        ({POOLING: {"pooling_mode": "attention"}}, "no known pooling"),
        ({POOLING: "{"}, "Cannot read 1_Pooling"),
        ({"modules.json": {}}, "Cannot read modules"),
        ({"README.md": "extractor(texts, { pooling: 'cls' })"}, "embeddings.pooling"),
        (CLS | {"README.md": "encode(['search_query: x'])"}, "embeddings.prefix"),
        (CLS | {PROMPTS: {"prompts": {"code": "c: "}}}, "none for similarity"),
        (CLS | {PROMPTS: {"default_prompt_name": "lost"}}, "does not list"),
        ({"config.json": {"architectures": ["BertForSequenceClassification"]}}, "cross-encoder"),
    ],
)
def test_what_cannot_be_run_or_known_is_refused(model, files, cause):
    with pytest.raises(storematch.InputError, match=cause):
        Encoder(model(files), 1)


def test_the_cache_keeps_usages_apart(model, tmp_path):
    folder = model(CLS)
    encoders = [Encoder(folder, 1), Encoder(folder, 1, pooling="mean"), Encoder(folder, 1, prefix="a ")]
    cached = [vectors_of(["rim"], encoder, tmp_path).tobytes() for encoder in encoders]
    assert len(set(cached)) == 3


def test_a_model_that_states_nothing_is_warned_of_until_the_user_chooses(cli, model, tmp_path):
    sides = labelled(tmp_path, A, "en", ["physician"]), labelled(tmp_path, B, "en", ["doctor"])
    command = ("match", *sides, "--method", "neural", "--set", f"embeddings.model={model({})}")
    assert "states no pooling" in cli(*command).err
    chosen = cli(*command, "--set", "embeddings.pooling=mean", "--set", "embeddings.prefix=")
    assert chosen.status == 0 and "pooling" not in chosen.err
    assert "no pooling 'meen'" in cli(*command, "--set", "embeddings.pooling=meen").err
