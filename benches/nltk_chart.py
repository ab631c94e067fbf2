"""Say of each line of input whether NLTK accepts it by the given `.cfg` or `.fcfg` grammar.

NLTK only fills its chart here. To count parses it would have to list them, at far more cost.
"""

import inspect
import sys
from pathlib import Path

from nltk.grammar import CFG, FeatureGrammar
from nltk.parse.chart import ChartParser, LeftCornerChartParser
from nltk.parse.featurechart import FeatureBottomUpLeftCornerChartParser

FASTEST = {
    ".cfg": (CFG, LeftCornerChartParser),
    ".fcfg": (FeatureGrammar, FeatureBottomUpLeftCornerChartParser),
}


def main() -> None:
    path = Path(sys.argv[1])
    reader, chart_parser = FASTEST[path.suffix]
    grammar = reader.fromstring(path.read_text("latin-1"))
    # Newer versions give up on a long sentence unless told not to.
    patient = {"max_time": None} if "max_time" in inspect.signature(ChartParser).parameters else {}
    parser = chart_parser(grammar, **patient)
    for words in map(str.split, sys.stdin):
        try:
            grammar.check_coverage(words)
        except ValueError:
            print(False)
            continue
        chart = parser.chart_parse(words)
        edges = chart.select(start=0, end=len(words), lhs=grammar.start(), is_complete=True)
        print(any(True for _ in edges))


if __name__ == "__main__":
    main()
