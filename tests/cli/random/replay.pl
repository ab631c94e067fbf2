% Checks the proofs that `earlog why --format json` prints. It runs in SWI-Prolog, and reads each
% program for itself.
%
% The input is a list of objects with `file`, `query` and `answer`. The output has `faulty N` for
% each that is no proof, counting from 0, and then how many steps there were of each kind.

:- use_module(library(http/json)).
:- op(1150, fx, block).
:- dynamic clause_at/3, is_read/1, seen/1, step/3, is_sound/1.

main :-
    json_read_dict(user_input, Cases),
    forall(( nth0(Number, Cases, Case), \+ is_proof(Case) ), format("faulty ~d~n", [Number])),
    findall(Kind-Count, aggregate(count, seen(Kind), Count), Counts),
    dict_pairs(Dict, _, Counts),
    json_write_dict(user_output, Dict, [width(0)]).

% The variables of a proof become constants, so that it cannot be made to fit by binding them.
is_proof(Case) :-
    _{file: File, query: Query, answer: Answer} :< Case,
    read_program(File),
    dict_pairs(Answer.bindings, _, Pairs),
    findall(Text, ( member(Name-Value, Pairs), format(string(Text), "~w = (~w)", [Name, Value]) ), Bindings),
    findall(Goal, ( member(Step, Answer.proof), get_dict(goal, Step, Goal) ), Goals),
    read_together([[Query], Bindings, Answer.constraints, Goals], [[Goal], Equations, Residue, Literals]),
    maplist(call, Equations),
    numbervars(Residue-Literals, 0, _, [functor_name('$constant')]),
    retractall(step(_, _, _)),
    retractall(is_sound(_)),
    maplist(note_step, Answer.proof, Literals),
    findall(Id, ( step(Id, _, Root), \+ get_dict(parent, Root, _) ), Roots),
    once(( phrase(body(Goal), Roots, Rest), forall(member(Id, Rest), is_residue(Id)) )),
    forall(step(Id, _, _), sound(File-Residue, [], Id)).

% An answer may have a condition that its proof can do without.
is_residue(Id) :- step(Id, _, Step), Step.by == "residue".

read_together(Groups, Terms) :-
    findall(List, ( member(Group, Groups), bracketed(Group, List) ), Lists),
    atomic_list_concat(Lists, ',', Inside),
    format(string(Text), "[~w]", [Inside]),
    term_string(Terms, Text).

bracketed([], "[]").
bracketed([First|Rest], List) :-
    atomic_list_concat([First|Rest], '),(', Inside),
    format(string(List), "[(~w)]", [Inside]).

% A literal that later bindings may falsify is shown as it was, so its variables are its own.
note_step(Step, Literal) :-
    (   is_passing(Literal) -> term_string(Shown, Step.goal) ; Shown = Literal ),
    assertz(step(Step.id, Shown, Step)).

is_passing(\+ _).
is_passing(findall(_, _, _)).

read_program(File) :- is_read(File), !.
read_program(File) :-
    assertz(is_read(File)),
    open(File, read, Stream),
    repeat,
    read_term(Stream, Term, [term_position(Position)]),
    (   Term == end_of_file -> !, close(Stream)
    ;   stream_position_data(line_count, Position, Line),
        format(string(Place), "~w:~d", [File, Line]),
        ( Term = (Head :- Body) -> true ; Head = Term, Body = true ),
        assertz(clause_at(Place, Head, Body)),
        fail
    ).

% sound(+File-Residue, +Ancestors, +Id): the step holds, and does not rest on itself.
sound(_, _, Id) :- is_sound(Id), !.
sound(Given, Ancestors, Id) :-
    \+ memberchk(Id, Ancestors),
    step(Id, Goal, Step),
    atom_string(Kind, Step.by),
    once(holds(Kind, Goal, Step, Given)),
    (   get_dict(same_as, Step, Other) -> Premises = [Other] ; Premises = Step.children ),
    forall(member(Premise, Premises), sound(Given, [Id|Ancestors], Premise)),
    forall(get_dict(delay, Step, Delay), has_story(Id, Goal, Delay)),
    assertz(is_sound(Id)),
    assertz(seen(Kind)).

holds(clause, Goal, Step, _) :-
    clause_at(Step.source, Goal, Body),
    phrase(body(Body), Step.children).
holds(same, Goal, Step, _) :-
    step(Step.same_as, Other, _),
    Other == Goal.
holds(residue, Goal, _, _-Residue) :-
    memberchk(Goal, Residue).
holds(negation, \+ Goal, _, File-_) :-
    program(File, Module),
    \+ Module:Goal.
holds(builtin, Goal, Step, File-_) :-
    (   calls(Goal, _) -> calls(Goal, Inner), phrase(body(Inner), Step.children)
    ;   Goal = findall(Template, Inner, List)
    ->  program(File, Module), findall(Template, Module:Inner, Own), msort(Own, All), msort(List, All)
    ;   predicate_property(system:Goal, visible), call(Goal)
    ).

calls(call(Goal), Goal).
calls(once(Goal), Goal).
calls(catch(Goal, _, _), Goal).
calls(catch(_, _, Recovery), Recovery).
calls(freeze(_, Goal), Goal).
calls(when(_, Goal), Goal).

% body(+Body)//: the steps are the literals of one path through Body.
body(true) --> !.
body(!) --> !.
body((First, Rest)) --> !, body(First), body(Rest).
body((If -> Then ; Else)) --> !, ( body(If), body(Then) ; body(\+ If), body(Else) ).
body((If *-> Then ; Else)) --> !, ( body(If), body(Then) ; body(\+ If), body(Else) ).
body((Left ; Right)) --> !, ( body(Left) ; body(Right) ).
body(Literal) --> [Id], { step(Id, Literal, _) }.

% It waited in a more general form, and only the solutions above it can have carried it.
has_story(Id, Goal, Delay) :-
    term_string(Waiting, Delay.literal),
    subsumes_term(Waiting, Goal),
    forall(member(Carrier, Delay.carried_by), ( is_under(Id, Carrier), assertz(seen(carried)) )).

is_under(Id, Id) :- !.
is_under(Id, Ancestor) :- step(Id, _, Step), get_dict(parent, Step, Parent), is_under(Parent, Ancestor).

% Only what has no proof is decided by running the program.
program(File, Module) :-
    atom_string(Module, File),
    (   source_file(Module) -> true ; load_files(Module:Module, [silent(true)]) ).
