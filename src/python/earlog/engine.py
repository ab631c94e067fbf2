"""Engines, and their queries."""

import contextlib
import inspect
import os
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from . import _native, callbacks, results
from .errors import EarlogWarning, Error
from .values import Answer

Function = TypeVar("Function", bound=Callable[..., Any])
Step = Callable[[_native.Engine], object]
"""One thing that was done to set an engine up."""


class Query(Iterator[Answer]):
    """The answers to a goal, each found when it is asked for. An exception ends them."""

    __slots__ = ("_search",)

    def __init__(self, search: _native.Query) -> None:
        self._search = search

    def __next__(self) -> Answer:
        found = self._search.next()
        if found is None:
            raise StopIteration
        return Answer(*found)

    def close(self) -> None:
        """Frees the search, as dropping it would."""
        self._search.close()

    def __enter__(self) -> "Query":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Engine:
    """A program, ready for queries. The keywords are the command line's rules and limits.

    `select`, `control` and `abstract` may be functions. The limits apply afresh to each query and
    sentence. `max_memory` is in bytes, or is a text such as `"512M"`, and counts the whole process.

    Engines share nothing, and run without the interpreter's lock. Threads that share one engine
    take turns.
    """

    def __init__(
        self,
        *,
        strategy: str | None = None,
        tabling: str | None = None,
        select: str | callbacks.SelectionRule | None = None,
        control: str | callbacks.ControlRule | None = None,
        abstract: str | callbacks.AbstractionRule | None = None,
        agenda: str | None = None,
        blocking: str | None = None,
        occurs_check: bool | None = None,
        combinators: str | Iterable[str] | None = None,
        normal_form: bool | None = None,
        no_shortcuts: bool = False,
        no_shortcut: str | Iterable[str] = (),
        system: str | os.PathLike[str] | None = None,
        dialect: str = "swi",
        timeout: float | None = None,
        max_steps: int | None = None,
        max_memory: int | str | None = None,
        sandbox: bool = False,
    ) -> None:
        self._options: dict[str, Any] = {
            "strategy": strategy,
            "tabling": tabling,
            "select": select,
            "control": control,
            "abstract": abstract,
            "agenda": agenda,
            "blocking": blocking,
            "occurs_check": occurs_check,
            "combinators": None if combinators is None else ",".join(_names(combinators)),
            "normal_form": normal_form,
            "no_shortcuts": no_shortcuts,
            "no_shortcut": _names(no_shortcut),
            "system": system,
            "dialect": dialect,
            "timeout": timeout,
            "max_steps": max_steps,
            "max_memory": _size(max_memory),
            "sandbox": sandbox,
        }
        self._history: list[tuple[Step, bool]] = []
        self._recovery = threading.Lock()
        self._native = self._start()

    def _start(self) -> _native.Engine:
        options = self._options
        rules = {
            it: options[it] for it in ("select", "control", "abstract") if callable(options[it])
        }
        native = _native.Engine(options | dict.fromkeys(rules))
        native.set_limits(options["timeout"], options["max_steps"], options["max_memory"])
        for kind, function in rules.items():
            native.set_rule(kind, callbacks.as_rule(kind, function))
        if options["system"] is not None:
            native.load_system(os.fspath(options["system"]))
        if options["sandbox"]:
            native.set_sandbox([])
        return native

    def _core(self) -> _native.Engine:
        """The compiled engine. If a panic has cost it, another takes its place."""
        if self._native.is_lost():
            with self._recovery:
                if self._native.is_lost():
                    self._native = self._replay(self._start())
        return self._native

    def _do(self, step: Step, again: Step | None = None) -> Any:
        """Takes a step, and notes how to take it again. One that fails may have done a part."""
        try:
            result = step(self._core())
        except Error as error:
            if getattr(error, "location", None):
                self._history.append((again or step, True))
            raise
        self._history.append((again or step, False))
        return result

    def _replay(self, native: _native.Engine) -> _native.Engine:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EarlogWarning)
            for step, has_failed in self._history:
                with contextlib.suppress(*[Error] * has_failed):
                    step(native)
        return native

    def copy(self, **options: Any) -> "Engine":
        """A new engine with these options changed, which loads the same files and texts again.

        It lacks what queries have asserted.
        """
        other = Engine(**self._options | options)
        other._history = list(self._history)
        other._replay(other._native)
        return other

    def set_limits(
        self,
        *,
        timeout: float | None = None,
        max_steps: int | None = None,
        max_memory: int | str | None = None,
    ) -> None:
        """Replaces all the limits, for the queries and sentences from now on."""
        size = _size(max_memory)
        self._core().set_limits(timeout, max_steps, size)
        self._options |= {"timeout": timeout, "max_steps": max_steps, "max_memory": size}

    def consult(self, *paths: str | os.PathLike[str]) -> None:
        """Loads files: Prolog, NLTK's formats, TDL types, or a DELPH-IN grammar's folder."""
        files = [Path(path) for path in paths]
        for file in files:
            file.stat()
        readable = [file.absolute() for file in files]

        def load(native: _native.Engine, files: list[Path]) -> None:
            if self._options["sandbox"]:
                native.set_sandbox(readable)
            native.consult(files)

        self._do(lambda native: load(native, files), lambda native: load(native, readable))

    def load(self, text: str, name: str | None = None) -> None:
        """Loads Prolog text. With a `name` such as `g.cfg`, its extension gives the format."""
        file = name or f"<text {len(self._history) + 1}>"
        self._do(lambda native: native.load(file, text))

    def define(
        self,
        function: Function,
        name: str | None = None,
        arity: int | None = None,
        *,
        pure: bool = False,
    ) -> Function:
        """Makes a function a predicate, by default of its own name and arity. It can decorate one.

        The function gets the arguments of a call. It returns `True` to succeed, and `False` or
        `None` to fail. To bind arguments it returns a tuple with a value for each, or it yields
        any number of such tuples. A `pure` one has no effects, so its callers may be tabled.

        `Throw(term)` throws that term. Any other exception is `python_error(Class, Message)` to
        `catch/3`, and if nothing catches it, it reaches the query's caller as it was raised.
        """
        functor = function.__name__ if name is None else name
        count = _arity(function) if arity is None else arity
        solve = callbacks.as_predicate(function, functor, count)
        self._do(lambda native: native.define(functor, count, solve, pure))
        return function

    def query(self, goal: str | _native.Term, inputs: Mapping[str, Any] | None = None) -> Query:
        """The answers to a goal. Any number of queries may be open at once.

        Each input gives a value to the variable of its name, and is never read as Prolog text.
        """
        return Query(self._core().open(goal, dict(inputs) if inputs else None))

    def query_once(
        self, goal: str | _native.Term, inputs: Mapping[str, Any] | None = None
    ) -> Answer | None:
        """The first answer to a goal, or `None`."""
        found = self._core().once(goal, dict(inputs) if inputs else None)
        return None if found is None else Answer(*found)

    def run(self, goal: str, max: int | None = None) -> list[results.WrittenAnswer]:
        """The answers as `earlog run` writes them, with matrices for their typed structures."""
        return [results.written_answer(fields) for fields in self._core().written(goal, max)]

    def why(self, goal: str) -> results.Proof | None:
        """A proof of the first answer, if there is one."""
        return next(iter(self.proofs(goal, 1)), None)

    def proofs(self, goal: str, max: int | None = None) -> list[results.Proof]:
        """A proof of each answer."""
        return results.proofs(lambda kind: self._core().view(goal, kind, max))

    def why_not(self, goal: str) -> results.Failure | None:
        """How far a goal got, or `None` if it does not fail."""
        fields = self._core().why_not(goal)
        return None if fields is None else results.Failure(**fields)

    def trace(self, goal: str, max: int | None = None) -> results.Trace:
        """The derivation of a goal, as far as `max` answers."""
        return results.Trace(lambda kind: self._core().view(goal, kind, max))

    def compare(
        self, goal: str, *options: Mapping[str, Any], max: int | None = None
    ) -> results.Comparison:
        """Runs a goal on a `copy` of the engine for each set of options."""
        runs = (results.run(it, self.copy(**it)._core().view(goal, "run", max)) for it in options)
        return results.Comparison(list(runs))

    def check(self) -> results.Report:
        """Loads the program again by itself, and reports likely mistakes and what is tabled."""
        native = self._start()
        native.set_checking()
        fields = self._replay(native).check()
        return results.Report(tabled=dict(fields.pop("tabled")), **fields)

    def stats(self) -> dict[str, int]:
        """The items, tables, solutions, blocked clauses and steps so far."""
        return self._core().stats()


def _names(names: str | Iterable[str]) -> list[str]:
    return names.split(",") if isinstance(names, str) else list(names)


def _size(size: int | str | None) -> int | None:
    if not isinstance(size, str):
        return size
    parts = re.fullmatch(r"(\d+(?:\.\d+)?) *([KMGT]?)I?B?", size.upper())
    if parts is None:
        raise ValueError(f"`max_memory` cannot be `{size}`: expected a size such as 512M or 4G")
    return int(float(parts[1]) * 1024 ** ["", "K", "M", "G", "T"].index(parts[2]))


def _arity(function: Callable[..., Any]) -> int:
    parameters = inspect.signature(function).parameters.values()
    if any(it.kind is it.VAR_POSITIONAL for it in parameters):
        raise TypeError("a function that takes any number of arguments needs an `arity`")
    return sum(it.kind in (it.POSITIONAL_ONLY, it.POSITIONAL_OR_KEYWORD) for it in parameters)
