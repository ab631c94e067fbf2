% A categorial lexicon. The first four words are Shieber, Schabes and Pereira's Figure 7.
%
%   earlog parse programs/systems/grammars/bananas.pl --system ccg -s 'john really likes bananas'

:- op(400, yfx, \).

startsymbol(s).

lex(john, np).
lex(bananas, np).
lex(likes, (s\np)/np).
lex(really, (s\np)/(s\np)).

lex(mary, np).
lex(hates, (s\np)/np).
lex(rot, s\np).
lex(dearly, (s\np)\(s\np)).
lex(that, (np\np)/(s/np)).
lex(and, ((s/np)\(s/np))/(s/np)).
