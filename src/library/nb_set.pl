% Sets that keep what is added to them, even on backtracking. Variants count as one member.
%
% A set is nb_set(Members, Size, _), and is changed in place. The variable keeps it from being ground,
% and so from being shared. nb_setarg/3 takes only ground terms, so a member with variables is kept
% as '$open_member'(Count, Term), with the variables of Term numbered.

:- module(nb_set, [empty_nb_set/1, add_nb_set/2, add_nb_set/3, size_nb_set/2, nb_set_to_list/2,
                   gen_nb_set/2]).

empty_nb_set(nb_set([], 0, _)).

add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

% If New is given as `false`, this only tests for Key.
add_nb_set(Key, Set, New) :-
    parts(Set, Members, Size),
    numbered(Key, Member),
    '$add_member'(Member, Members, New, More),
    (   New == true -> Larger is Size + 1, nb_setarg(1, Set, More), nb_setarg(2, Set, Larger)
    ;   true
    ).

size_nb_set(Set, Size) :- parts(Set, _, Size).

nb_set_to_list(Set, Keys) :-
    parts(Set, Members, _),
    maplist('$nb_set':unnumbered, Members, Unsorted),
    sort(Unsorted, Keys).

gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

parts(Set, Members, Size) :-
    (   var(Set) -> instantiation_error(Set)
    ;   Set = nb_set(Now, Count, _) -> Members = Now, Size = Count
    ;   type_error(nb_set, Set)
    ).

numbered(Key, Member) :-
    (   ground(Key) -> Member = Key
    ;   copy_term_nat(Key, Copy),
        term_variables(Copy, Variables),
        foldl('$nb_set':number_variable, Variables, 0, Count),
        Member = '$open_member'(Count, Copy)
    ).

number_variable('$member_variable'(Number), Before, Number) :- Number is Before + 1.

unnumbered(Member, Key) :-
    (   Member = '$open_member'(Count, Term)
    ->  functor(Variables, v, Count), mapsubterms('$nb_set':variable(Variables), Term, Key)
    ;   Key = Member
    ).

variable(Variables, '$member_variable'(Number), Variable) :- arg(Number, Variables, Variable).
