"""A surrogate fitted by tailwise. It needs only NumPy.

    predict(a=1.5, b=[2, 3], material="steel")  ->  {"y": array([..., ...])}
    predict(**{"flow rate": 0.2})               for a name that is no identifier

INPUTS and OUTPUTS list the names, LABELS the texts that an input may take, and STEPS the axis of
each series. FIT["source"] says which stage this is.
"""

from __future__ import annotations

import base64
import json
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["FIT", "INPUTS", "LABELS", "OUTPUTS", "STEPS", "predict"]

Array = NDArray[np.float64]
Data = dict[str, Any]

# Points are evaluated so many at a time, which bounds the memory.
_BLOCK = 1024
# Kriging of a smooth output has large weights that cancel. Beyond this, rounding nears 1e-10.
_MOST_CANCELLING = 1e5


def predict(**inputs: ArrayLike) -> dict[str, Any]:
    """Return each output, by name, at the given inputs.

    Inputs are numbers, labels as text, or arrays of them, which are broadcast together. An output
    has their shape, and a series one more axis, the last, for its steps. A point far from the
    runs behind the fit gets a warning.
    """
    _check_names(inputs)
    columns = []
    for spec in FIT["inputs"]:
        columns.append(_column(spec, inputs[spec["name"]]))
        _check_range(spec, columns[-1])
    columns = list(np.broadcast_arrays(*columns))
    x = np.stack([column.ravel() for column in columns])
    blocks = [x[:, first : first + _BLOCK] for first in range(0, max(x.shape[1], 1), _BLOCK)]
    outputs = {}
    for output in FIT["outputs"]:
        y = np.concatenate([_evaluate(output["function"], block) for block in blocks])
        y = y.reshape(columns[0].shape + y.shape[1:])
        outputs[output["name"]] = y if y.ndim else float(y)
    return outputs


def _check_names(inputs: dict[str, ArrayLike]) -> None:
    for name, value in inputs.items():
        if name in FIT["fixed"]:
            if np.any(np.asarray(value, dtype=object) != FIT["fixed"][name]):
                raise ValueError(f"The fit knows {name!r} only at {FIT['fixed'][name]!r}.")
        elif name not in INPUTS:
            raise TypeError(f"The fit has no input {name!r}. Its inputs are {INPUTS}.")
    missing = [name for name in INPUTS if name not in inputs]
    if missing:
        raise TypeError(f"The fit also needs {missing}.")


def _column(spec: Data, value: ArrayLike) -> Array:
    """Return an input as numbers. A label becomes its place in the list."""
    name = spec["name"]
    if name in LABELS:
        places = {label: place for place, label in enumerate(LABELS[name])}
        given = np.asarray(value, dtype=object)
        try:
            return np.array([places[str(v)] for v in given.flat], float).reshape(given.shape)
        except KeyError as label:
            raise ValueError(f"{name!r} is one of {LABELS[name]}, not {label}.") from None
    try:
        column = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name!r} takes numbers: {error}.") from None
    if not np.isfinite(column).all():
        raise ValueError(f"{name!r} has a value that is missing or not finite.")
    return column


def _check_range(spec: Data, column: Array) -> None:
    name = spec["name"]
    if "exceeds" in spec and (column <= spec["exceeds"]).any():
        raise ValueError(f"{name!r} must exceed {spec['exceeds']}: the fit takes a logarithm.")
    if "covered" in spec and ((column < spec["covered"][0]) | (column > spec["covered"][1])).any():
        low, high = spec["runs"]
        warnings.warn(
            f"The fit only extrapolates here: its runs have {name!r} from {low:g} to {high:g}.",
            stacklevel=3,
        )


# Below, x has a row for each variable and a column for each point.


def _evaluate(function: Data, x: Array) -> Array:
    return _KINDS[function["kind"]](function["data"], x)


def _orthonormal(family: Data, x: Array, degree: int) -> list[Array]:
    """Return the polynomials up to a degree, by their three-term recurrence."""
    a, b = family["a"], family["b"]
    z = (x - family["shift"]) * (1 / family["scale"])
    psi = [np.ones_like(x)]
    for k in range(degree):
        before = b[k - 1] * psi[k - 1] if k else 0
        psi.append(((z - a[k]) * psi[k] - before) * (1 / b[k]))
    return psi


def _polynomial(p: Data, x: Array) -> Array:
    """A term is a product of factors, each of the degree k in the variable i."""
    degrees: dict[int, int] = {}
    for term in p["terms"]:
        for factor in term or []:
            degrees[factor["i"]] = max(degrees.get(factor["i"], 0), factor["k"])
    psi = {i: _orthonormal(p["families"][i], x[i], k) for i, k in degrees.items()}
    y = np.zeros(x.shape[1])
    for t, term in enumerate(p["terms"]):
        y += p["coefficients"][t] * math.prod(psi[f["i"]][f["k"]] for f in term or [])
    return y


def _ridge(ridge: Data, x: Array) -> Array:
    space = ridge["subspace"]
    per_scale = [1 / scale if scale else 0.0 for scale in space["scale"]]
    z = (x.T - space["shift"]) * per_scale
    return _polynomial(ridge["profile"], np.array(space["directions"]) @ z.T)


def _network(network: Data, x: Array) -> Array:
    """Each layer sums the values of a few before it. A product unit takes two sums."""
    layers, weights = [x], np.array(network["weights"])
    for layer in network["layers"]:
        read = np.concatenate(layers[-layer["reads"] :])
        ends = np.cumsum([layer.get(k, 0) for k in ("linear", "tanh", "abs", "product", "product")])
        own, weights = np.split(weights, [ends[-1] * (1 + len(read))])
        own = own.reshape(ends[-1], 1 + len(read))
        linear, step, kink, left, right = np.split(own[:, :1] + own[:, 1:] @ read, ends[:-1])
        units = [linear, np.tanh(step), np.sqrt(kink**2 + 0.05), left * right]
        layers.append(np.concatenate(units))
    return np.asarray(layers[-1][0])


def _kriging(process: Data, x: Array) -> Array:
    """The mean of a Gaussian process with the Matern 5/2 kernel."""
    runs, weights = np.array(process["x"]), np.array(process["weights"])
    q = x * np.array(process["stretch"])[:, None]
    if np.linalg.norm(weights) * (1 + (runs**2).sum(axis=0).max()) > _MOST_CANCELLING:
        return _kriging_to_the_bit(process["mean"], runs, weights, q)
    square = np.zeros((q.shape[1], len(weights)))
    for j in range(len(q)):
        square += np.subtract.outer(q[j], runs[j]) ** 2
    r = np.sqrt(square)
    return np.asarray(process["mean"] + ((1 + r + square / 3) * np.exp(-r)) @ weights)


def _kriging_to_the_bit(mean: float, runs: Array, weights: Array, q: Array) -> Array:
    """The same, but slower, with every step rounded as tailwise rounds it."""
    y, q_square, run_square = np.full(q.shape[1], mean, float), _dot(q, q), _dot(runs, runs)
    for first in range(0, len(weights), 8):
        some = slice(first, first + 8)
        square = _dot(-2 * runs[:, some, None], q) + q_square + run_square[some, None]
        square = np.maximum(square, 0)
        r = np.sqrt(square)
        y += _dot(weights[some], _fma(square, 1 / 3, 1 + r) * _exp(-r))
    return y


def _jump(jump: Data, x: Array) -> Array:
    y, side = _kriging(jump["base"], x), np.zeros(x.shape[1])
    if "step" in jump:
        for term in jump.get("boundary", []):
            side = _fma(term["weight"], x[term.get("inputs", [])].prod(axis=0), side)
        y[side > 0] += _kriging(jump["step"], x[:, side > 0])
    return y


def _trees(forest: Data, x: Array) -> Array:
    """Each level of a tree gives a bit of the leaf's number. Leaves are summed in 32 bits."""
    bins = [np.searchsorted(edges or [], x[j]) for j, edges in enumerate(forest["edges"])]
    total = np.zeros(x.shape[1], np.float32)
    for tree in forest["trees"] or []:
        leaf = np.zeros(x.shape[1], np.intp)
        for level, last in enumerate(base64.b64decode(tree["bins"] or "")):
            leaf += (bins[tree["features"][level]] > last) * (1 << level)
        total += np.array(tree["leaves"], np.float32)[leaf]
    return np.asarray(forest["mean"] + total.astype(np.float64))


def _halves(v: Array | float) -> tuple[Any, Any]:
    scaled = v * (2.0**27 + 1)
    high = scaled - (scaled - v)
    return high, v - high


def _fma(a: Array | float, b: Array | float, c: Array | float) -> Array:
    """a * b + c without rounding the product, by Dekker's product and Knuth's sum."""
    (a1, a2), (b1, b2), product = _halves(a), _halves(b), a * b
    lost = a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2
    total = product + c
    part = total - product
    return np.asarray(total + ((product - (total - part)) + (c - part) + lost))


def _dot(a: Array, b: Array) -> Array:
    total: Array = a[0] * b[0]
    for k in range(1, len(a)):
        total = _fma(a[k], b[k], total)
    return total


def _exp(v: Array) -> Array:
    v, whole = np.clip(v, -708, 709), 1.5 * 2.0**52
    k = _fma(v, 1 / math.log(2), whole) - whole
    r = _fma(-k, float.fromhex("0x1.a39ef35793c76p-33"), v - k * float.fromhex("0x1.62e42feep-1"))
    series = np.full_like(r, 1 / math.factorial(12))
    for power in range(11, -1, -1):
        series = _fma(series, r, 1 / math.factorial(power))
    return np.asarray(np.ldexp(series, k.astype(np.int32)))


def _log(v: Array) -> Array:
    m, k = np.frexp(np.maximum(v, 2.0**-1022))
    low = m < math.sqrt(0.5)
    m, k = np.where(low, 2 * m, m), k - low
    s = (m - 1) / (m + 1)
    series = np.full_like(s, 2 / 19)
    for odd in range(17, 0, -2):
        series = _fma(series, s * s, 2 / odd)
    return _fma(k.astype(np.float64), math.log(2), s * series)


def _feature(feature: Data, x: Array) -> Array:
    """Rounds as tailwise does: a last bit decides the side of a point on a tree's split."""
    v = x[feature["input"]] - feature.get("origin", 0)
    if "label" in feature:
        v = np.where(v == feature["label"], 1.0, 0.0)
    elif "warp" in feature:
        v = _log(v) if feature["warp"] == "log" else np.cbrt(v)
    return _fma(v, feature["factor"], -feature.get("shift", 0) * feature["factor"])


def _member(member: Data, x: Array) -> Array:
    """The mean of the middle third of some functions, on their own scales."""
    features = np.stack([_feature(feature, x) for feature in member["features"]])
    values = np.sort([_KINDS[member["family"]](core, features) for core in member["cores"]], axis=0)
    trim, t = len(values) // 3, member["transform"]
    z = values[trim : len(values) - trim].mean(axis=0)
    u = t["shift"] + t["scale"] * z
    if t["kind"] == "log":
        u = _exp(_fma(t["scale"], np.minimum(z, t["most"]), t["shift"]))
    elif t["kind"] == "square":
        u = np.sqrt(np.maximum(u, 0))
    return np.asarray(t["origin"] + t["unit"] * u)


def _ramp(v: Array, start: float, end: float) -> Array:
    if start >= end:
        return np.where(v > start, 1.0, 0.0)
    return np.asarray(np.clip((v - start) / (end - start), 0, 1))


def _blend(blend: Data, x: Array) -> Array:
    """The first member's value says how far the bottom's, middle's and top's weights apply."""
    values = np.stack([_member(member, x) for member in blend["members"]])
    if len(values) == 1:
        return np.asarray(values[0])
    bottom, top = 1 - _ramp(values[0], *blend["edges"][:2]), _ramp(values[0], *blend["edges"][2:])
    weights = np.array(blend["shares"]) @ np.stack([bottom, 1 - bottom - top, top])
    return np.asarray((weights * values).sum(axis=0))


def _series(series: Data, x: Array) -> Array:
    """A mean curve plus a multiple of each further shape. It has a row for each point."""
    scores = [np.ones(x.shape[1])] + [_evaluate(c, x) for c in series["components"]]
    z, scale = np.stack(scores, axis=1) @ np.array(series["shapes"]), series["scale"]
    if scale["kind"] == "sqrt":
        z = scale["sign"] * np.maximum(z, 0) * z
    elif scale["kind"] == "log":
        z = np.exp(np.minimum(z, scale.get("ceiling", 0))) - scale.get("shift", 0)
        z = scale["sign"] * np.maximum(z, 0)
    return np.asarray(z)


_KINDS: dict[str, Callable[[Data, Array], Array]] = {
    "polynomial": _polynomial,
    "ridge": _ridge,
    "network": _network,
    "kriging": _kriging,
    "jump": _jump,
    "trees": _trees,
    "member": _member,
    "blend": _blend,
    "series": _series,
}

FIT: Data = json.loads(r"""{"inputs": [], "outputs": []}""")
INPUTS: list[str] = [spec["name"] for spec in FIT["inputs"]]
OUTPUTS: list[str] = [output["name"] for output in FIT["outputs"]]
LABELS: dict[str, list[str]] = {s["name"]: s["labels"] for s in FIT["inputs"] if "labels" in s}
STEPS: dict[str, list[float]] = {o["name"]: o["steps"] for o in FIT["outputs"] if "steps" in o}
