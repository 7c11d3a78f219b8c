"""How a model wants to be used: its pooling and its prefix, read from sentence-transformers' files."""

import re
from dataclasses import dataclass
from typing import Any

from storematch.matchers.lexical.embeddings.files import ModelFiles
from storematch.matchers.lexical.embeddings.pooling import POOLINGS
from storematch.model import InputError
from storematch.model.errors import did_you_mean

ENGLISH = "Xenova/all-MiniLM-L6-v2"
MULTILINGUAL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
AUTO = "auto"

_QUERY = "query: "  # e5's prefix for texts that are compared as equals; only its card says so
_FLAGS = {
    "cls_token": "cls",
    "max_tokens": "max",
    "mean_tokens": "mean",
    "weightedmean_tokens": "weightedmean",
}
_MODULES = (["Transformer", "Pooling"], ["Transformer", "Pooling", "Normalize"])
_FOR_SIMILARITY = ("sts", "sentence-similarity", "sentence_similarity", "text-matching")
_FOR_RETRIEVAL = ("query", "document", "passage", "corpus")
_E5 = re.compile(r"(?<![a-z0-9])m?e5(?![a-z0-9])", re.IGNORECASE)
_OTHER_PREFIX = re.compile(r"""["'`](search_query|Instruct): """)
_OTHER_POOLING = re.compile(
    r"""pooling: ['"](?!mean)|\b(cls|last.token).pool|\[CLS\]|(state|\[0\])\[:, ?0\b""", re.IGNORECASE
)


@dataclass(frozen=True)
class Usage:
    pooling: tuple[str, ...] = ("mean",)  # the vectors of several are joined
    prefix: str = ""
    pools_prefix: bool = True
    lower_case: bool = False
    is_assumed: bool = False  # nothing states the pooling


def usage_of(files: ModelFiles, pooling: str = AUTO, prefix: str = AUTO) -> Usage:
    """What the user sets goes before what the model says."""
    if pooling != AUTO and pooling not in POOLINGS:
        raise InputError(f"There is no pooling '{pooling}'.{did_you_mean(pooling, [AUTO, *POOLINGS])}")
    if (
        files.name in (ENGLISH, MULTILINGUAL) and not files.is_local
    ):  # known, so they need no further download
        return Usage(("mean" if pooling == AUTO else pooling,), "" if prefix == AUTO else prefix)
    stated = _pooling_settings(files)
    if not stated:
        _refuse_classifier(files)
    if not stated and pooling == AUTO and _OTHER_POOLING.search(files.text("README.md")):
        raise _unknown(files, "pooling", "states no pooling, and its card speaks of another than the mean")
    return Usage(
        (pooling,) if pooling != AUTO else _modes(files, stated) if stated else ("mean",),
        _prefix(files) if prefix == AUTO else prefix,
        pools_prefix=bool(stated.get("include_prompt", True)),
        lower_case=bool(files.settings("sentence_bert_config.json").get("do_lower_case")),
        is_assumed=not stated and pooling == AUTO,
    )


def _unknown(files: ModelFiles, setting: str, reason: str) -> InputError:
    return InputError(f"The model {files.name} {reason}. Give its {setting}: --set embeddings.{setting}=...")


def _pooling_settings(files: ModelFiles) -> dict[str, Any]:
    modules = [each if isinstance(each, dict) else {} for each in files.settings("modules.json", list)]
    kinds = [re.sub(r"^sentence_transformers\.(\w+\.)*", "", str(module.get("type"))) for module in modules]
    if modules and kinds not in _MODULES:
        raise InputError(
            f"The model {files.name} is made of the modules {', '.join(kinds)}. Only Transformer, Pooling "
            "and Normalize can be run, in that order. Choose another model."
        )
    name = f"{modules[1].get('path') if modules else '1_Pooling'}/config.json"
    stated: dict[str, Any] = files.settings(name)
    if modules and not stated:
        raise InputError(f"The model {files.name} has no pooling in {name}, which its modules.json names.")
    return stated


def _modes(files: ModelFiles, stated: dict[str, Any]) -> tuple[str, ...]:
    flags = [key.removeprefix("pooling_mode_") for key, on in stated.items() if on and "pooling_mode_" in key]
    named = stated.get("pooling_mode") or [_FLAGS.get(flag, flag) for flag in flags]
    modes = {str(mode) for mode in (named if isinstance(named, list) else [named])}
    if not modes or modes - set(POOLINGS):
        raise _unknown(files, "pooling", f"names no known pooling ({', '.join(sorted(modes)) or 'none'})")
    return tuple(mode for mode in POOLINGS if mode in modes)


def _refuse_classifier(files: ModelFiles) -> None:
    if "ForSequenceClassification" in str(files.settings("config.json").get("architectures")):
        raise InputError(
            f"The model {files.name} is a classifier or a cross-encoder, and gives no embeddings."
        )


def _prefix(files: ModelFiles) -> str:
    """Names are compared as equals, so both sides get the same one."""
    settings = files.settings("config_sentence_transformers.json")
    listed, default = settings.get("prompts") or {}, settings.get("default_prompt_name")
    if not isinstance(listed, dict) or (default and str(default) not in listed):
        raise _unknown(files, "prefix", "has a default prompt that it does not list")
    if default:
        return str(listed[str(default)] or "")
    prompts = {str(name).lower(): str(text) for name, text in listed.items() if text}
    if fitting := [prompts[name] for name in _FOR_SIMILARITY if name in prompts]:
        return fitting[0]
    if prompts.get("query") == _QUERY:
        return _QUERY
    if set(prompts) == {"query"}:  # an instruction for questions; other texts go without
        return ""
    if "query" in prompts and set(prompts) <= set(_FOR_RETRIEVAL):
        return prompts["query"]
    if prompts:
        raise _unknown(files, "prefix", f"has the prompts {', '.join(prompts)}, but none for similarity")
    return _prefix_by_card(files)


def _prefix_by_card(files: ModelFiles) -> str:
    card, origin = files.text("README.md"), str(files.settings("config.json").get("_name_or_path"))
    names = " ".join(re.split(r"[/\\]", name.rstrip("/\\"))[-1] for name in (files.name, origin))
    if _OTHER_PREFIX.search(card) or (_E5.search(names) and "instruct" in names.lower()):
        raise _unknown(files, "prefix", "wants a prefix that its files do not state")
    return _QUERY if _E5.search(names) or re.search(f"[\"'`]{_QUERY}", card) else ""
