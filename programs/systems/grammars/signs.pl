% Reape's grammar of §2 and §4, in his encoding, with `loves` added. It has no word order.
% A sign is sign(Category, Complements, Meaning).
%
%   earlog parse programs/systems/grammars/signs.pl --system permutation-cky -s 'john mary loves'

startsymbol(sign(v, [], _)).

% rule(Head, Mother, Others). A head takes its last complement, or a verb all but its subject.
rule(sign(Category, [Last], Meaning), sign(Category, [], Meaning), [Last]).
rule(sign(v, [Subject, First|Rest], Meaning), sign(v, [Subject], Meaning), [First|Rest]).

% What a sign shares with the word that heads it.
head(sign(Category, _, Meaning), sign(Category, _, Meaning)).

lexicon(john, sign(n, [], john)).
lexicon(mary, sign(n, [], mary)).
lexicon(the, sign(det, [], the)).
lexicon(his, sign(det, [], his)).
lexicon(boy, sign(n, [sign(det, [], Det)], boy(Det))).
lexicon(dog, sign(n, [sign(det, [], Det)], dog(Det))).
lexicon(loves, sign(v, [sign(n, [], X), sign(n, [], Y)], loves(X, Y))).
lexicon(kicked, sign(v, [sign(n, [], X), sign(n, [], Y)], kicked(X, Y))).
