% Walking over the parts of a term, to rewrite them or to gather something from them.

:- module(subterms, [
    same_functor/2, same_functor/3, same_functor/4, mapargs/3,
    mapsubterms/3, mapsubterms_var/3, foldsubterms/4, foldsubterms/5,
    varnumbers/2, varnumbers/3, varnumbers_names/3, max_var_number/3,
    term_subsumer/3, term_factorized/3, free_variables/4
]).
:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), mapsubterms_var(2, ?, ?),
                  foldsubterms(3, +, +, -), foldsubterms(4, +, ?, +, -).

same_functor(A, B) :- same_functor(A, B, _, _).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

same_functor(A, B, Name, Arity) :-
    (   nonvar(A) -> functor(A, Name, Arity, Type), functor(B, Name, Arity, Type)
    ;   nonvar(B) -> same_functor(B, A, Name, Arity)
    ;   functor(A, Name, Arity), functor(B, Name, Arity)
    ).

arguments(Term, Arguments) :-
    ( compound(Term) -> compound_name_arguments(Term, _, Arguments) ; Arguments = [] ).

mapargs(Goal, A, B) :- same_functor(A, B), arguments(A, As), arguments(B, Bs), maplist(Goal, As, Bs).

% Each of these replaces the outermost subterms that Goal succeeds on. Only mapsubterms/3 does not
% offer it the variables.

mapsubterms(Goal, Old, New) :- foldsubterms('$subterms':on_nonvar(Goal), Old, New, none, _).
mapsubterms_var(Goal, Old, New) :- foldsubterms('$subterms':on_any(Goal), Old, New, none, _).
foldsubterms(Goal, Term, Start, End) :- foldsubterms('$subterms':on_state(Goal), Term, _, Start, End).

on_nonvar(Goal, Old, New, State, State) :- nonvar(Old), call(Goal, Old, New).
on_any(Goal, Old, New, State, State) :- call(Goal, Old, New).
on_state(Goal, Term, _, Before, After) :- call(Goal, Term, Before, After).

% The parts of a proper list are its elements, and not its tails.
foldsubterms(Goal, Old, New, Start, End) :-
    (   call(Goal, Old, New, Start, End) -> true
    ;   is_list(Old) -> fold_each(Old, New, Goal, Start, End)
    ;   compound(Old)
    ->  same_functor(Old, New), arguments(Old, Olds), arguments(New, News),
        fold_each(Olds, News, Goal, Start, End)
    ;   New = Old, End = Start
    ).

fold_each([], [], _, State, State).
fold_each([Old|Olds], [New|News], Goal, Start, End) :-
    foldsubterms(Goal, Old, New, Start, Next),
    fold_each(Olds, News, Goal, Next, End).

% Undoing numbervars/3.

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).
varnumbers(Term, Least, Copy) :- unnumber('$subterms':is_from(Least), Term, Copy, _).

varnumbers_names(Term, Copy, Bindings) :-
    unnumber(nonvar, Term, Copy, Variables),
    assoc_to_list(Variables, Pairs),
    maplist('$subterms':binding, Pairs, Bindings).

is_from(Least, Number) :- integer(Number), Number >= Least.
binding(Name-Variable, Name = Variable).

unnumber(Test, Term, Copy, Variables) :-
    must_be(acyclic, Term),
    empty_assoc(None),
    foldsubterms('$subterms':named_variable(Test), Term, Found, None, Variables),
    Copy = Found.

named_variable(Test, Term, Variable) -->
    { nonvar(Term), Term = '$VAR'(Name), call(Test, Name) },
    variable_for(Name, Variable).

variable_for(Key, Variable, Old, New) :-
    ( get_assoc(Key, Old, Known) -> Variable = Known, New = Old ; put_assoc(Key, Old, Variable, New) ).

max_var_number(Term, Start, Max) :- foldsubterms('$subterms':higher, Term, Start, Found), Max = Found.

higher(Term, Old, New) :-
    nonvar(Term), Term = '$VAR'(Number), integer(Number), New is max(Old, Number).

% The most specific term that subsumes both.
term_subsumer(A, B, General) :- empty_assoc(None), generalise(A, B, Found, None, _), General = Found.

generalise(A, B, General) -->
    (   { A == B } -> { General = A }
    ;   { compound(A), compound(B), same_functor(A, B) }
    ->  { same_functor(A, General), maplist('$subterms':arguments, [A, B, General], [As, Bs, Parts]) },
        foldl('$subterms':generalise, As, Bs, Parts)
    ;   variable_for(A-B, General)
    ).

% Skeleton has a variable for each compound that Term repeats, and Equations give their values.
term_factorized(Term, Skeleton, Equations) :-
    must_be(acyclic, Term),
    empty_assoc(None),
    note_parts(Term, None, Seen),
    assoc_to_list(Seen, Pairs),
    convlist('$subterms':equation(Seen), Pairs, Equations),
    factor(Seen, Term, Skeleton).

% A part is noted as `once`, and when it comes again, as often(Variable).
note_parts(Term, Old, New) :-
    (   ( \+ compound(Term) ; Term = '$VAR'(_) ) -> New = Old
    ;   get_assoc(Term, Old, _) -> put_assoc(Term, Old, often(_), New)
    ;   put_assoc(Term, Old, once, Next),
        arguments(Term, Parts), foldl('$subterms':note_parts, Parts, Next, New)
    ).

equation(Seen, Part-often(Variable), Variable = Value) :-
    mapargs('$subterms':factor(Seen), Part, Value).

factor(Seen, Term, Skeleton) :-
    (   \+ compound(Term) -> Skeleton = Term
    ;   get_assoc(Term, Seen, often(Variable)) -> Skeleton = Variable
    ;   mapargs('$subterms':factor(Seen), Term, Skeleton)
    ).

% Adds to Old the variables of a goal that are not in Bound, nor negated, nor quantified inside it.
free_variables(Term, Bound, Old, New) :-
    (   var(Term) -> ( contains_var(Term, Bound-Old) -> New = Old ; New = [Term|Old] )
    ;   ( Term = (\+ _) ; Term = not(_) ) -> New = Old
    ;   Term = Local^Goal -> free_variables(Goal, Bound-Local, Old, New)
    ;   ( Term = bagof(Local, Goal, Bag) ; Term = setof(Local, Goal, Bag) )
    ->  free_variables(Goal-Bag, Bound-Local, Old, New)
    ;   arguments(Term, Parts), reverse(Parts, Backwards),
        foldl('$subterms':free_in(Bound), Backwards, Old, New)
    ).

free_in(Bound, Term, Old, New) :- free_variables(Term, Bound, Old, New).
