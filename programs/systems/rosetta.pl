% Ollongren's invertible M-rules, which both analyse and generate.
%
% A pattern is Constructor:Parts. The grammar's rules and lexicon give the pattern of a sentence's
% surface, and m_rule(Name, From, To) takes a pattern nearer to its meaning. That is a pattern that
% no rule applies to, and is an instance of the start symbol.
%
% Given a sentence, it finds the meanings. Given none, as by `earlog generate`, it runs the same
% rules backwards from the start symbol, and finds the sentences.
%
%   earlog parse programs/systems/grammars/sleeping.pl --system rosetta -s 'the boy is sleeping'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.
generates.

initial_item(generated(Meaning)) :- sentencelength(0), startsymbol(Meaning).

final_item(meaning(Meaning), meaning(Meaning)) :- startsymbol(Meaning).
final_item(saying([], Words), sentence(Words)).

% Analysis.

inference(word, [], phrase(Pattern, I, J), [word(J, Word), I is J - 1, spelt(Word, Pattern)]).

inference(phrase,
    Phrases,
    phrase(Pattern, I, J),
    [between(0, N, I), user:Goal, node(Label, Parts)]) :-
    sentencelength(N),
    production(Pattern, Parts, Goal),
    label(Pattern, Label),
    adjacent(Parts, I, J, Phrases).

inference(surface, [phrase(Pattern, 0, N)], analysed(Pattern), []) :- sentencelength(N), N > 0.

inference(Name, [analysed(From)], analysed(To), []) :- grammar(m_rule(Name, From, To)).

inference(meaning, [analysed(Pattern)], meaning(Pattern), [\+ grammar(m_rule(_, Pattern, _))]).

% Generation.

inference(inverse(Name), [generated(To)], generated(From), []) :- grammar(m_rule(Name, From, To)).

inference(inverse(surface), [generated(Pattern)], saying([Pattern], []), []).

inference(inverse(phrase),
    [saying([Pattern|Rest], Words)],
    saying(Next, Words),
    [ production(Pattern, Parts, Goal), user:Goal,
      label(Pattern, Label), expand(Label, Parts), append(Parts, Rest, Next) ]).

inference(inverse(word),
    [saying([Pattern|Rest], Words)],
    saying(Rest, Said),
    [spelt(Word, Pattern), append(Words, [Word], Said)]).

adjacent([], I, I, []).
adjacent([Part|Parts], I, K, [phrase(Part, I, J)|Phrases]) :- adjacent(Parts, J, K, Phrases).

spelt(Word, Pattern) :- lex(Word, Pattern), label(Pattern, Label), expand(Label, 1), leaf(Word).

label(Pattern, Label) :- ( nonvar(Pattern), Pattern = Label:_ -> true ; Label = Pattern ).

objection(error, 'the grammar has no `m_rule(Name, From, To)`', []) :- \+ grammar(m_rule(_, _, _)).
objection(error, 'the rule `~q` cannot be inverted, as only one side has some variable', [Name]) :-
    grammar(m_rule(Name, From, To)),
    term_variables(From, Left),
    term_variables(To, Right),
    \+ ( sort(Left, Variables), sort(Right, Same), Variables == Same ).
