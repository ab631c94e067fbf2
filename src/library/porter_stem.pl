% The stems of English words, by the rules of Porter (1980), "An algorithm for suffix stripping".
%
% A word is held backwards, as a list of characters, so that its suffix comes first.

:- module(porter_stem, [porter_stem/2, atom_to_stem_list/2, unaccent_atom/2]).

atom_to_stem_list(Text, Stems) :-
    tokenize_atom(Text, Tokens),
    convlist('$porter_stem':token_stem, Tokens, Stems).

token_stem(Token, Stem) :-
    (   number(Token) -> Stem = Token
    ;   sub_atom(Token, 0, 1, _, First), char_type(First, alnum), porter_stem(Token, Stem)
    ).

porter_stem(Word, Stem) :-
    (   number(Word) -> Stem = Word
    ;   downcase_atom(Word, Lower), unaccent_atom(Lower, Plain),
        atom_chars(Plain, Chars), reverse(Chars, Backwards),
        ( Backwards = [_, _, _|_] -> steps(Backwards, Short) ; Short = Backwards ),
        reverse(Short, Letters), atom_chars(Found, Letters), Stem = Found
    ).

steps --> replace(plural), participle, final_y, replace(double), replace(single), replace(bare), tidy.

% The first suffix that fits decides, even if too little would be left to take it away.
replace(Step, Word, Short) :-
    (   suffixes(Step, Least, Pairs), member(Old-New, Pairs), ends(Word, Old, Stem),
        ( Old == ion -> Stem = [Last|_], memberchk(Last, [s, t]) ; true )
    ->  ( measure(Stem, Measure), Measure >= Least -> ends(Short, New, Stem) ; Short = Word )
    ;   Short = Word
    ).

% suffixes(?Step, -Least, -Pairs): what is replaced in a step, after a stem of the measure Least.
suffixes(plural, 0, [sses-ss, ies-i, ss-ss, s-'']).
suffixes(double, 1, [
    ational-ate, tional-tion, enci-ence, anci-ance, izer-ize, bli-ble, alli-al, entli-ent, eli-e,
    ousli-ous, ization-ize, ation-ate, ator-ate, alism-al, iveness-ive, fulness-ful, ousness-ous,
    aliti-al, iviti-ive, biliti-ble, logi-log
]).
suffixes(single, 1, [icate-ic, ative-'', alize-al, iciti-ic, ical-ic, ful-'', ness-'']).
suffixes(bare, 2, [
    al-'', ance-'', ence-'', er-'', ic-'', able-'', ible-'', ant-'', ement-'', ment-'', ent-'',
    ion-'', ou-'', ism-'', ate-'', iti-'', ous-'', ive-'', ize-''
]).

participle(Word, Short) :-
    (   ends(Word, eed, Stem) -> ( measure(Stem, 0) -> Short = Word ; ends(Short, ee, Stem) )
    ;   ( ends(Word, ed, Stem) ; ends(Word, ing, Stem) ), has_vowel(Stem) -> respell(Stem, Short)
    ;   Short = Word
    ).

% So "hopping" gives "hop", and "hoping" gives "hope".
respell(Stem, Word) :-
    (   member(End, [at, bl, iz]), ends(Stem, End, _) -> Word = [e|Stem]
    ;   Stem = [Last, Last|Rest], sounds(Stem, [c|_])
    ->  ( memberchk(Last, [l, s, z]) -> Word = Stem ; Word = [Last|Rest] )
    ;   measure(Stem, 1), is_short(Stem) -> Word = [e|Stem]
    ;   Word = Stem
    ).

final_y(Word, New) :- ( Word = [y|Stem], has_vowel(Stem) -> New = [i|Stem] ; New = Word ).

tidy(Word, Short) :-
    measure(Word, Measure),
    (   Word = [e|Stem], ( Measure > 1 ; Measure =:= 1, \+ is_short(Stem) ) -> true
    ;   Stem = Word
    ),
    ( Stem = [l, l|Rest], Measure > 1 -> Short = [l|Rest] ; Short = Stem ).

ends(Word, Suffix, Stem) :-
    atom_chars(Suffix, Chars), reverse(Chars, Backwards), append(Backwards, Stem, Word).

% A `c` for each consonant and a `v` for each vowel. After a consonant, y is a vowel.
sounds([], []).
sounds([Char|Chars], [Sound|Sounds]) :-
    sounds(Chars, Sounds),
    ( ( memberchk(Char, [a, e, i, o, u]) ; Char == y, Sounds = [c|_] ) -> Sound = v ; Sound = c ).

% How often a consonant follows a vowel.
measure(Stem, Measure) :- sounds(Stem, Sounds), aggregate_all(count, nextto(c, v, Sounds), Measure).

has_vowel(Stem) :- sounds(Stem, Sounds), memberchk(v, Sounds).

is_short(Stem) :- sounds(Stem, [c, v, c|_]), Stem = [Last|_], \+ memberchk(Last, [w, x, y]).

% Takes the accents off the letters of Latin-1.
unaccent_atom(Text, Plain) :-
    atom_chars(Text, Chars),
    maplist('$porter_stem':unaccented, Chars, Parts),
    atomic_list_concat(Parts, Found), Plain = Found.

unaccented(Char, Plain) :-
    (   Char @> '~', accented(Letters, Base), sub_atom(Letters, _, 1, _, Char) -> Plain = Base
    ;   Plain = Char
    ).

accented(Letters, Base) :-
    member(Lower-Small, [àáâãäå-a, æ-ae, ç-c, èéêë-e, ìíîï-i, ñ-n, òóôõöø-o, ùúûü-u, ýÿ-y, ß-ss]),
    ( Letters = Lower, Base = Small ; upcase_atom(Lower, Letters), upcase_atom(Small, Base) ).
