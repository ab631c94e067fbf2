% The German clause of Reape's appendix, "(that) someone promised him to read it". Its verb phrases
% are discontinuous. A verb is v(Form, Complements), and `zu lesen` is one word.
%
%   earlog parse programs/systems/grammars/german.pl --system permutation-shift-reduce \
%     -s 'es ihm jemand zu_lesen versprochen hat'

startsymbol(s(fin)).

% A finite verb takes all its complements, and any other takes all but its subject.
rule(s(fin), [v(fin, Complements)|Complements]).
rule(vp(zu), [v(zu, [np(nom)|Complements])|Complements]).
rule(vp(psp), [v(psp, [np(nom)|Complements])|Complements]).

lexicon(es, np(acc)).
lexicon(ihm, np(dat)).
lexicon(jemand, np(nom)).
lexicon(zu_lesen, v(zu, [np(nom), np(acc)])).
lexicon(versprochen, v(psp, [np(nom), np(dat), vp(zu)])).
lexicon(hat, v(fin, [np(nom), vp(psp)])).
