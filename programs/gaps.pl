% Gap threading (Pereira & Warren 1983, section 5). A relative pronoun puts a gap on a list
% that the rules pass along, and one noun phrase takes it off in place of reading words. The
% proof procedure knows nothing of gaps: they are only arguments.
%
%   earlog parse programs/gaps.pl -s 'the dog that kim thinks lee likes barks'

sentence(Meaning) --> s(Meaning, [], []).

s(Meaning, Gaps0, Gaps) --> np(Subject, Gaps0, Gaps1), vp(Subject, Meaning, Gaps1, Gaps).

np(X, [gap(X)|Gaps], Gaps) --> [].
np(Name, Gaps, Gaps) --> [Name], { name(Name) }.
np(the(X, Property), Gaps, Gaps) --> [the], nominal(X, Property).

% A relative clause is an island: its own gap goes in, and none comes out.
nominal(X, (Property, Clause)) --> nominal(X, Property), [that], s(Clause, [gap(X)], []).
nominal(X, dog(X)) --> [dog].
nominal(X, cat(X)) --> [cat].

vp(X, barks(X), Gaps, Gaps) --> [barks].
vp(X, likes(X, Y), Gaps0, Gaps) --> [likes], np(Y, Gaps0, Gaps).
vp(X, thinks(X, Clause), Gaps0, Gaps) --> [thinks], s(Clause, Gaps0, Gaps).

name(kim).
name(lee).

?- phrase(sentence(Meaning), [the, dog, that, kim, thinks, lee, likes, barks]).
?- phrase(sentence(Meaning), [the, dog, that, kim, likes, lee, barks]).
