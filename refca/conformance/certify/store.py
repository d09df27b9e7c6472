"""Store certified values as text of 20 digits, with digests of the question and the code."""

import ast
import hashlib
import json
from pathlib import Path
from typing import Any

from refca.conformance.certify import conditioning, methods
from refca.conformance.certify.precision import mp

DIGITS = 20
CERTIFIER = (
    "precision",
    "loglinear",
    "decomposition",
    "derived_quantities",
    "methods",
    "conditioning",
)


def record(question: methods.Question) -> dict[str, Any]:
    """Certify one case."""
    answer = methods.solve(question)
    return {
        "question": question_digest(question),
        "attainable": conditioning.attainable(question, answer),
        "answer": {key: _each(value, _text) for key, value in answer.items()},
    }


def numbers(stored: dict[str, Any]) -> methods.Answer:
    """The answer in a record, with all its digits."""
    return {key: _each(value, _number) for key, value in stored["answer"].items()}


def differences(stored: dict[str, Any], fresh: dict[str, Any]) -> list[str]:
    """What differs between two records of a case, apart from arbitrary axes and last digits."""
    old, new = numbers(stored), numbers(fresh)
    if stored["question"] != fresh["question"] or old.keys() != new.keys():
        return ["question"]
    n_dims = len(new.get("row_coordinates", [[]])[0])
    found = [key for key, x in conditioning.digits(old, new, n_dims).items() if x < DIGITS - 2]
    exact = ("df", "df_adjusted", "singular_values", "row_weights", "col_weights")
    found += [key for key in exact if old.get(key) != new.get(key) and key not in found]
    return found + (["attainable"] if stored["attainable"] != fresh["attainable"] else [])


def file_text(records: dict[str, dict[str, Any]]) -> str:
    """The file of a suite, with one line a case."""
    lines = (f'"{id_}":{json.dumps(x, separators=(",", ":"))}' for id_, x in records.items())
    head = f'{{"format":1,"certifier":"{certifier_digest()}","cases":{{\n'
    return head + ",\n".join(lines) + "\n}}\n"


def question_digest(question: methods.Question) -> str:
    """A digest that changes with any part of the question."""
    return _digest(json.dumps(question, sort_keys=True))


def certifier_digest() -> str:
    """A digest that changes with the certifier's code, but not with its comments or layout."""
    words = []
    for name in CERTIFIER:
        tree = ast.parse(Path(__file__).with_name(f"{name}.py").read_text(encoding="utf-8"))
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and (id(node) in docstrings or node.value == ""):
                continue
            fields = [x for _, x in ast.iter_fields(node) if isinstance(x, str | int | float)]
            if not isinstance(node, ast.Constant):  # a newer Python may add a field that is 0
                fields = [x for x in fields if x]
            words += [type(node).__name__, *map(str, fields)]
    return _digest(" ".join(words))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _each(value: Any, convert: Any) -> Any:
    return [_each(item, convert) for item in value] if isinstance(value, list) else convert(value)


def _text(value: Any) -> Any:
    return value if value is None or isinstance(value, int) else mp.nstr(value, DIGITS)


def _number(value: Any) -> Any:
    return mp.mpf(value) if isinstance(value, str) else value
