% A small grammar in the style of Government and Binding. X-bar theory builds trees freely,
% empty noun phrases included, and separate principles reject most of them.
%
% Each principle is stated at the node where it arises, before the facts that decide it are
% known. A noun phrase does not know its Case until something outside it assigns one. An empty
% one does not know whether it is a trace or PRO. So the principles wait, leave their tables as
% residues, and wake in whichever phrase takes the constituent in. Run at once, each of them
% would see an unbound variable and decide wrongly.
%
%   earlog parse programs/principles.pl -s 'kim seems to sleep'
%   earlog run programs/principles.pl -q 'phrase(np(Case,Role,Tree), [him])'

:- table np//3, ip//4, vp//3.
:- abstract(np(_, _, _, +, _)).
:- abstract(ip(_, _, _, _, +, _)).
:- abstract(vp(_, _, _, +, _)).
:- block case_filter(?, -), empty_category(-, ?).

sentence(Tree) --> ip(finite, nom, none, Tree).

% ip(Tense, Case, Moved, Tree): its subject gets Case. Moved is the role that a trace in subject
% position passes up to its antecedent, or `none`.
ip(Tense, Case, Moved, ip(Subject, VP)) -->
    np(Case, Role, Subject),
    vp(Tense, Role, VP),
    { chain(Subject, Role, Moved) }.

np(Case, Role, np(Word, Role)) --> [Word], { noun(Word), case_filter(Word, Case) }.
np(Case, Role, empty(Kind, Role)) --> { empty_category(Case, Kind) }.

% vp(Tense, Role, Tree): Role is the theta role that the subject gets.
vp(Tense, Role, vp(Verb, Complement)) -->
    verb(Tense, Verb),
    complement(Verb, Role, Complement).
vp(Tense, Role, vp(VP, Adverb)) --> vp(Tense, Role, VP), [Adverb], { adverb(Adverb) }.

verb(finite, Verb) --> [Word], { inflects(Verb, Word) }.
verb(infinitive, Verb) --> [to, Verb], { inflects(Verb, _) }.

complement(sleep, sleeper, none) --> [].
complement(see, seer, Object) --> np(acc, seen, Object), { chain(Object, seen, none) }.
% Control: the lower subject is ungoverned.
complement(try, trier, IP) --> ip(infinitive, ungoverned, none, IP).
% Raising: no role and no Case of its own, so the lower subject moves up with its role.
complement(seem, Role, IP) --> ip(infinitive, caseless, role(Role), IP).
% Exceptional Case marking.
complement(expect, expecter, IP) --> ip(infinitive, acc, none, IP).

% The Case Filter: an overt noun phrase needs Case, and a pronoun shows which.
case_filter(Word, Case) :-
    \+ memberchk(Case, [caseless, ungoverned]),
    \+ ( pronoun(Word, Own), Own \== Case ).

% PRO is ungoverned, and the trace of a noun phrase is governed but has no Case.
empty_category(Case, Kind) :-
    ( Case == ungoverned -> Kind = pro ; Case == caseless, Kind = trace ).

% The Theta Criterion: a trace passes its role to an antecedent, and all else keeps its own.
chain(np(_, _), _, none).
chain(empty(pro, _), _, none).
chain(empty(trace, _), Role, role(Role)).

noun(kim).
noun(Word) :- pronoun(Word, _).
pronoun(he, nom).
pronoun(him, acc).

inflects(sleep, sleeps).
inflects(see, sees).
inflects(try, tries).
inflects(seem, seems).
inflects(expect, expects).

adverb(often).

?- phrase(sentence(Tree), [kim, seems, to, sleep]).
?- phrase(sentence(Tree), [he, tries, to, see, him]).
?- phrase(sentence(Tree), [kim, expects, he, to, sleep]).
?- phrase(np(Case, Role, Tree), [him]).
