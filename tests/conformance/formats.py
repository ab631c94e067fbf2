"""Compare earlog with NLTK on sentences drawn from grammars.

Usage: formats.py EARLOG SENTENCES_PER_GRAMMAR GRAMMAR...

Prints a line for each grammar, then each disagreement, and fails if there is one. Labels are
compared up to the names of variables, and without the features that NLTK shows as open.
"""

import itertools
import json
import math
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import nltk
from nltk.ccg import chart, lexicon
from nltk.featstruct import TYPE

LONGEST = 9
MOST_TREES = 500

# A label, then words and subtrees.
Tree = tuple[Any, ...]


def earlog(*args: str | Path, sentences: list[str] | None = None) -> list[str]:
    text = "".join(f"{sentence}\n" for sentence in sentences or [])
    command = [sys.argv[1], *map(str, args)]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{command} failed: {done.stderr}")
    return done.stdout.splitlines()


# Sentences


def derive(grammar: Any, rng: random.Random) -> list[str] | None:
    """A random sentence of the context-free skeleton, so its features may clash."""

    def name(category: Any) -> Any:
        return category.get(TYPE) if isinstance(category, dict) else category

    words: list[str] = []
    todo = [grammar.start()]
    while todo and len(words) + len(todo) <= LONGEST:
        symbol = todo.pop()
        if isinstance(symbol, str):
            words.append(symbol)
        elif rules := [rule for rule in grammar.productions() if name(rule.lhs()) == name(symbol)]:
            todo.extend(reversed(rng.choice(rules).rhs()))
        else:
            return None
    return None if todo else words


def draw(path: Path, grammar: Any, number: int) -> list[str]:
    """Half are earlog's own. The rest are those that the file suggests, then the skeleton's, or
    for a lexicon earlog's with a change."""
    rng = random.Random(path.name)
    own = [line for line in earlog("generate", path, "--max", "400" if grammar else "40") if line]
    others = re.findall(r"^# Try: (.*)", path.read_text(), re.MULTILINE)
    for _ in range(20 * number):
        if grammar is not None:
            words = derive(grammar, rng)
        else:
            words = rng.choice(own).split()
            place = rng.randrange(len(words))
            words[place : place + rng.randrange(2)] = rng.choice(own).split()[-rng.randrange(3) :]
        if words and len(words) <= LONGEST:
            others.append(" ".join(words))
    half = number // 2
    return rng.sample(own, min(half, len(own))) + list(dict.fromkeys(others))[:half]


# Labels


def nameless(text: str) -> str:
    """The same for all alphabetic variants. A scope ends with the term that follows its dot."""
    bound: list[tuple[str, int]] = []
    depth, parts = 0, []
    for match in re.finditer(r"(\\|\b(?:all|exists|iota) )(\w+(?: \w+)*)\.|[@?]?\w+|.", text):
        token, names = match[0], [name for name, _ in bound]
        if match[1]:
            bound += [(name, depth) for name in match[2].split()]
            token = f"{match[1]}{len(match[2].split())}."
        elif token in names:
            token = f"#{names[::-1].index(token)}"
        elif token in ") ,>}":
            bound = [binder for binder in bound if binder[1] < depth]
        depth += (token == "(") - (token == ")")
        parts.append(token)
    return "".join(parts)


def canonical_features(label: str) -> str:
    for variable, uses in Counter(re.findall(r"\?\w+", label)).items():
        if uses == 1:
            feature = rf"\w+={re.escape(variable)}\b"
            label = re.sub(rf"{feature}, |(, )?{feature}", "", label)
    label = nameless(label)
    variable_name = re.compile(r"[@?]\w+")
    names = sorted(set(variable_name.findall(label)))

    def renamed(order: tuple[str, ...]) -> str:
        text = variable_name.sub(lambda match: f"@{order.index(match[0])}", label)
        return re.sub(r"(?<={).*?(?=})", lambda it: str(sorted(it[0].split(", "))), text)

    return min(map(renamed, itertools.permutations(names)))


def canonical_sign(label: str) -> str:
    category, _, meaning = label.partition(" {")
    category = re.sub(r"_var\d+|\?\w+", "var", category)
    if re.search(r"[/\\]", category) and not is_bracketed(category):
        category = f"({category})"
    return f"{category} {nameless(meaning[:-1])}" if meaning else category


def is_bracketed(text: str) -> bool:
    depths = itertools.accumulate((c == "(") - (c == ")") for c in text[:-1])
    return all(depth > 0 for depth in depths)


# Trees


def read_tree(text: str, canonical: Callable[[str], str]) -> Tree:
    """One of earlog's. A label goes on while a bracket is open, or if a meaning follows."""
    stack: list[list[Any]] = [[]]
    at = 0
    while at < len(text):
        start, depth = at + 1, 0
        if text[at] == "(":
            at = start
            while depth > 0 or text[at] not in " )" or text[at : at + 2] == " {":
                depth += (text[at] in "([{") - (text[at] in ")]}")
                at += 1
            stack.append([canonical(text[start:at])])
        elif text[at] == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
            at = start
        elif word := re.match(r"[^ )]+", text[at:]):
            stack[-1].append(word[0])
            at += word.end()
        else:
            at = start
    return tuple(stack[0][0])


def from_nltk(tree: Any, label: Callable[[Any], str]) -> Any:
    if isinstance(tree, str):
        return tree
    return (label(tree.label()), *(from_nltk(daughter, label) for daughter in tree))


def from_derivation(tree: Any) -> Tree:
    token, rule = tree.label()
    daughters = tree.leaves() if rule == "Leaf" else map(from_derivation, tree)
    return (canonical_sign(str(token)), *daughters)


def compare_trees(
    path: Path,
    sentences: list[str],
    parse: Callable[[list[str]], list[Tree]],
    canonical: Callable[[str], str],
) -> Iterator[tuple[str, Any, Any]]:
    """The count, the trees, and the answers against the labels of their roots."""
    lines = earlog("parse", path, "--trees", str(MOST_TREES), sentences=sentences)
    starts = [place for place, line in enumerate(lines) if re.match(r"\d+\b", line)]
    for sentence, start, end in zip(sentences, starts, [*starts[1:], len(lines)], strict=True):
        count, report = int(lines[start].split()[0]), lines[start + 1 : end]
        if count > MOST_TREES:
            continue
        expected = parse(sentence.split())
        found = [read_tree(line, canonical) for line in report if line.startswith("(")]
        yield sentence, (len(expected), Counter(expected)), (count, Counter(found))
        answers = [line.split(" = ", 1) for line in report if not line.startswith("(")]
        if "SEM" in dict(answers):
            meanings = {nameless(value) for _, value in answers}
            yield sentence, {tree[0].split(" ", 1)[1] for tree in expected}, meanings
        elif answers or any("[SEM" in tree[0].upper() for tree in expected):
            yield sentence, {tree[0] for tree in expected}, {canonical(it) for _, it in answers}


def compare_best(path: Path, number: int) -> Iterator[tuple[str, Any, Any]]:
    """The best tree, which must be Viterbi's unless there is a tie."""
    grammar = nltk.PCFG.fromstring(path.read_text())
    sentences = draw(path, grammar, number)
    lines = earlog("parse", path, "--best", "20", "--format", "json", sentences=sentences)
    for sentence, line in zip(sentences, lines, strict=True):
        (expected,) = nltk.ViterbiParser(grammar).parse(sentence.split())
        tied = [
            best["tree"]
            for best in json.loads(line)["best"]
            if best["probability"] >= expected.prob() * (1 - 1e-9)
        ]
        tree = nltk.Tree.convert(expected).pformat(margin=sys.maxsize)
        is_best = math.isclose(json.loads(line)["best"][0]["probability"], expected.prob())
        yield sentence, (1, tree), (int(is_best), tree if tree in tied else tied)


def compare(path: Path, number: int) -> Iterator[tuple[str, Any, Any]]:
    text = path.read_text()
    if path.suffix == ".pcfg":
        return compare_best(path, number)
    if path.suffix == ".ccg":
        parser = chart.CCGChartParser(lexicon.fromstring(text, "{" in text), chart.DefaultRuleSet)
        return compare_trees(
            path,
            draw(path, None, number),
            lambda words: [from_derivation(tree) for tree in parser.parse(words)],
            canonical_sign,
        )
    has_features = path.suffix == ".fcfg"
    grammar = (nltk.grammar.FeatureGrammar if has_features else nltk.CFG).fromstring(text)
    parser = (nltk.FeatureChartParser if has_features else nltk.ChartParser)(grammar)

    def label(category: Any) -> str:
        return canonical_features(repr(category) if has_features else category)

    return compare_trees(
        path,
        draw(path, grammar, number),
        lambda words: [from_nltk(tree, label) for tree in parser.parse(words)],
        canonical_features,
    )


def main() -> None:
    agrees = True
    for path in map(Path, sys.argv[3:]):
        results = list(compare(path, int(sys.argv[2])))
        counts = [expected[0] for _, expected, _ in results if isinstance(expected, tuple)]
        print(f"{path.name}: {len(counts)} sentences, {sum(counts)} trees")
        agrees &= any(counts)
        for sentence, expected, found in results:
            if expected != found:
                print(f"{sentence}\n  NLTK:   {expected!s:.1500}\n  earlog: {found!s:.1500}")
                agrees = False
    sys.exit(not agrees)


if __name__ == "__main__":
    main()
