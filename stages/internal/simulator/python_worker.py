"""Calls a Python function as a model of tailwise.

    python3 call.py FILE FUNCTION INTEGERS [--serve]

INTEGERS names the inputs that are passed as int, with commas between them.

A call reads inputs.json and writes the return value as JSON. Without --serve there is one call,
whose result is printed too. With it, the first line of stdin is a marker, and each further line
asks for a call. The import and each call end with a line on both stdout and stderr: the marker,
then the name of the exception, if there was one.

This file must run on Python 3.6, and is in no run's key: keep what a function sees unchanged.
"""

import contextlib
import importlib
import importlib.util
import inspect
import json
import numbers
import os
import sys
import traceback
from collections.abc import Mapping, Sequence
from typing import Any, Callable  # noqa: UP035

RETURN_FILE = "tailwise-return.json"
# The key of a return value that has no names of its own.
UNNAMED = "return value"
DEEPEST = 8


def load(path: str, name: str) -> "Callable[..., object]":
    """Imports the file, with its own folder and the run's first on the search path."""
    folder = os.path.dirname(os.path.abspath(path))
    sys.path[:0] = [folder, os.getcwd()]
    sys.argv = [path]
    # Bytecode goes by the second of an edit, so it could outlive the next one.
    sys.dont_write_bytecode = True
    parts = os.path.splitext(path)[0].split("/")
    found: Any
    if len(parts) > 1 and ".." not in parts and os.path.isfile(os.path.join(folder, "__init__.py")):
        found = importlib.import_module(".".join(parts))
    else:
        spec: Any = importlib.util.spec_from_file_location(parts[-1], os.path.abspath(path))
        found = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(parts[-1], found)
        spec.loader.exec_module(found)
    for part in name.split("."):
        found = getattr(found, part)
    function: Callable[..., object] = found
    return function


def annotated(function: "Callable[..., object]", kind: type) -> "set[str]":
    """Names the parameters that are annotated with a type."""
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):  # A compiled function may have no signature.
        return set()
    return {name for name, p in parameters.items() if p.annotation in (kind, kind.__name__)}


def plain(value: object, depth: int = 0) -> object:
    """Converts a value for JSON. What is no number and holds none becomes text."""
    if value is None or isinstance(value, (str, float)):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) or type(value).__name__ == "Decimal":
        number: Any = value
        return float(number)
    if depth < DEEPEST:
        content = unwrap(value)
        if isinstance(content, Mapping):
            return {str(key): plain(item, depth + 1) for key, item in content.items()}
        if isinstance(content, Sequence) and not isinstance(content, (str, bytes, bytearray)):
            return [plain(item, depth + 1) for item in content]
        if content is not value:
            return plain(content, depth + 1)
    return "a " + type(value).__name__


def unwrap(value: object) -> object:
    """Turns records into dicts, so that no named value goes by position, and arrays into lists."""
    held: Any = value
    if isinstance(value, type):
        return value
    if hasattr(value, "_asdict"):
        return held._asdict()
    if hasattr(value, "__dataclass_fields__"):
        return {name: getattr(value, name) for name in held.__dataclass_fields__}
    if hasattr(value, "keys") and all(isinstance(key, str) for key in held.keys()):  # noqa: SIM118
        return {key: held[key] for key in held.keys()}  # noqa: SIM118
    return held.tolist() if hasattr(value, "tolist") else value


class Model:
    """The function, and the folder in which it is called."""

    def __init__(self, path: str, name: str, integers: str) -> None:
        self.folder, self.path, self.name = os.getcwd(), path, name
        self.integers = set(integers.split(","))

    def load(self) -> None:
        self.function = load(self.path, self.name)
        self.integers |= annotated(self.function, int)
        self.integers -= annotated(self.function, float)

    def call(self) -> str:
        os.chdir(self.folder)
        with open("inputs.json", encoding="utf-8") as source:
            inputs = json.load(source)
        # A real input that happens to be whole would make an array of integers, which truncates.
        for name, given in inputs.items():
            if isinstance(given, int) and name not in self.integers:
                inputs[name] = float(given)
        value = plain(self.function(**inputs))
        text = json.dumps(value if isinstance(value, dict) else {UNNAMED: value})
        with open(os.path.join(self.folder, RETURN_FILE), "w", encoding="utf-8") as out:
            out.write(text + "\n")
        return text


def c_flusher() -> "Callable[[], object]":
    """Returns a function that writes out what C code has printed."""
    try:
        import ctypes

        flush = ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush
    except (ImportError, OSError, AttributeError):
        return lambda: None
    return lambda: flush(None)


def print_traceback(error: BaseException, folder: str) -> None:
    """Leaves out this file's frames, and the run's folder, which differs from run to run."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename.startswith((__file__, "<frozen")):
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames))
    if isinstance(error, TypeError) and frames is None:
        text += "The function is called with every input of the study as a keyword. "
        text += "To ignore some, add **others to its parameters.\n"
    os.write(2, text.replace(folder + os.sep, "").encode("utf-8", "replace"))


def serve(model: Model) -> None:
    # The function gets an empty stdin, and may redirect or close the other two streams.
    requests, replies = os.fdopen(os.dup(0), "rb"), [os.dup(1), os.dup(2)]
    with open(os.devnull, "rb") as empty:
        os.dup2(empty.fileno(), 0)
    marker, flush_c, pid = requests.readline().strip(), c_flusher(), os.getpid()
    # Line by line, so that a crash or a timeout loses no print.
    sys.stdout = open(1, "w", 1, "utf-8", "backslashreplace", closefd=False)  # noqa: SIM115
    streams = [sys.stdout, sys.stderr]

    def flush() -> None:
        for stream in streams + [sys.stdout, sys.stderr]:
            with contextlib.suppress(Exception):
                stream.flush()
        flush_c()

    def answer(step: "Callable[[], object]") -> None:
        raised = ""
        try:
            step()
        except SystemExit:
            raise
        except BaseException as error:
            flush()
            print_traceback(error, model.folder)
            raised = type(error).__name__
        flush()
        if os.getpid() != pid:  # The function forked, and only its parent may answer.
            os._exit(0)
        for reply in replies:
            os.write(reply, marker + raised.encode("utf-8") + b"\n")

    answer(model.load)
    while requests.readline():
        answer(model.call)


def main() -> None:
    model = Model(sys.argv[1], sys.argv[2], sys.argv[3])
    if sys.argv[4:] == ["--serve"]:
        serve(model)
    else:
        model.load()
        print(model.call())


if __name__ == "__main__":
    main()
