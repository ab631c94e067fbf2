% The global constraints that are said in terms of simpler ones.

chain(Xs, Comparison) :-
    integers(Xs),
    comparison(Comparison, chain_relation, Number),
    ( Comparison == (#\=) -> domain_error(chain_relation, Comparison) ; true ),
    ( Xs = [X|Rest] -> links(Rest, X, Number) ; true ).

links([], _, _).
links([Y|Ys], X, Number) :- '$fd_compare'(Number, X, Y), links(Ys, Y, Number).

lex_chain(Lists) :-
    lists(Lists),
    ( Lists = [Xs|Rest] -> integers(Xs), lex_links(Rest, Xs) ; true ).

lex_links([], _).
lex_links([Ys|Lists], Xs) :- integers(Ys), lex_at_most(Xs, Ys, 1), lex_links(Lists, Ys).

% Tied is 1 if the lists have been equal so far.
lex_at_most([], [], _).
lex_at_most([X|Xs], [Y|Ys], Tied) :-
    Tied #==> X #=< Y,
    ( Xs == [] -> true ; StillTied #<==> Tied #/\ X #= Y ),
    lex_at_most(Xs, Ys, StillTied).

% Sign is -1, 0 or 1, and is bound together with Order.
zcompare(Order, X, Y) :-
    (   integer(X), integer(Y) -> compare(Known, X, Y), Order = Known
    ;   integers([X, Y]),
        (   nonvar(Order) -> ordered(Order, X, Y)
        ;   Sign in -1..1,
            X #< Y #<==> Sign #= -1,
            X #= Y #<==> Sign #= 0,
            X #> Y #<==> Sign #= 1,
            when((nonvar(Order) ; nonvar(Sign)), '$clpfd':order_sign(Order, Sign))
        )
    ).

ordered(<, X, Y) :- X #< Y.
ordered(=, X, Y) :- X #= Y.
ordered(>, X, Y) :- X #> Y.

order_sign(Order, Sign) :- ( var(Order) -> compare(Order, Sign, 0) ; ordered(Order, Sign, 0) ).

global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    integers(Xs),
    list(Pairs),
    list(Options),
    keys_counts(Pairs, Keys, Counts),
    ( is_set(Keys) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    list_to_fdset(Keys, Set),
    Xs ins Set,
    length(Xs, Length),
    Counts ins 0..Length,
    sum(Counts, #=, Length),
    tally(Keys, Counts, Xs),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  costs(Xs, Matrix, Keys, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

keys_counts([], [], []).
keys_counts([Pair|Pairs], [Key|Keys], [Count|Counts]) :-
    ( Pair = Key-Count -> given_integer(Key) ; domain_error(gcc_pair, Pair) ),
    keys_counts(Pairs, Keys, Counts).

tally([], [], _).
tally([Key|Keys], [Count|Counts], Xs) :-
    matches(Xs, Key, 0, Matches),
    Count #= Matches,
    tally(Keys, Counts, Xs).

matches([], _, Sum, Sum).
matches([X|Xs], Key, Sum0, Sum) :- X #= Key #<==> B, matches(Xs, Key, Sum0 + B, Sum).

costs([], [], _, []).
costs([X|Xs], [Row|Rows], Keys, [Cost|Costs]) :-
    element(Place, Keys, X),
    element(Place, Row, Cost),
    costs(Xs, Rows, Keys, Costs).

serialized(Starts, Durations) :-
    list(Durations),
    given_integers(Durations),
    integers(Starts),
    pairs_keys_values(Spans, Starts, Durations),
    all_apart(Spans).

disjoint2(Rectangles) :-
    list(Rectangles),
    boxes(Rectangles, Boxes),
    all_apart(Boxes).

boxes([], []).
boxes([Rectangle|Rectangles], [box(X, Width, Y, Height)|Boxes]) :-
    Rectangle =.. [_, X, Width, Y, Height],
    boxes(Rectangles, Boxes).

all_apart([]).
all_apart([Shape|Shapes]) :- apart_from(Shapes, Shape), all_apart(Shapes).

apart_from([], _).
apart_from([Other|Others], Shape) :- apart(Shape, Other), apart_from(Others, Shape).

apart(S-D, T-E) :- S + D #=< T #\/ T + E #=< S.
apart(box(X, W, Y, H), box(U, V, Z, G)) :-
    X + W #=< U #\/ U + V #=< X #\/ Y + H #=< Z #\/ Z + G #=< Y.

cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

% The load is checked at every time. Over a long horizon it is checked only when a task starts,
% which has the same solutions and prunes less.
cumulative(Tasks, Options) :-
    list(Tasks),
    list(Options),
    (   Options = [] -> Limit = 1
    ;   Options = [limit(Limit)] -> given_integer(Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    task_times(Tasks, Starts, 1..0, Horizon),
    fdset_size(Horizon, Size),
    (   Size == sup -> instantiation_error(Tasks)
    ;   Size =< 2000 -> fdset_to_list(Horizon, Times)
    ;   Times = Starts
    ),
    loads_within(Times, Tasks, Limit).

task_times([], [], Horizon, Horizon).
task_times([task(Start, Duration, End, Use, _)|Tasks], [Start|Starts], Horizon0, Horizon) :-
    Duration #> 0,
    Use #>= 0,
    End #= Start + Duration,
    fd_inf(Start, First),
    fd_sup(End, Last),
    task_times(Tasks, Starts, Horizon0 \/ First..Last, Horizon).

loads_within([], _, _).
loads_within([Time|Times], Tasks, Limit) :-
    load(Tasks, Time, 0, Load),
    Load #=< Limit,
    loads_within(Times, Tasks, Limit).

load([], _, Load, Load).
load([task(Start, Duration, End, Use, _)|Tasks], Time, Load0, Load) :-
    (   integer(Duration), integer(Time)
    ->  Earliest is Time - Duration + 1,
        Start in Earliest..Time #<==> Runs
    ;   Start #=< Time #/\ Time #< End #<==> Runs
    ),
    load(Tasks, Time, Load0 + Runs*Use, Load).

automaton(Signature, Nodes, Arcs) :- automaton(Signature, _, Signature, Nodes, Arcs, [], [], _).

% Each step is a row of a table: from a state, by a symbol, to a state, along a numbered arc.
automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    list(Signature),
    list(Nodes),
    list(Arcs),
    list(Counters),
    list(Initials),
    ( var(Sequence) -> Sequence = Signature ; list(Sequence) ),
    arc_rows(Arcs, 1, Counters, States, Rows, Updates),
    state_set(Nodes, source, States, Sources),
    state_set(Nodes, sink, States, Sinks),
    First in Sources,
    steps(Signature, Sequence, Rows, Template-Counters-Updates, First-Initials, Last-Finals),
    Last in Sinks.

arc_rows([], _, _, _, [], []).
arc_rows([Arc|Arcs], Number, Counters, States, [[I, Symbol, J, Number]|Rows], [New|Updates]) :-
    ( Arc = arc(From, Symbol, To) -> New = Counters ; Arc = arc(From, Symbol, To, New) ),
    state_number(States, From, 1, I),
    state_number(States, To, 1, J),
    Next is Number + 1,
    arc_rows(Arcs, Next, Counters, States, Rows, Updates).

% States is an open list, which gains each state that is new.
state_number(States, State, Place, Number) :-
    (   var(States) -> States = [State|_], Number = Place
    ;   States = [Known|_], Known == State -> Number = Place
    ;   States = [_|Rest], Next is Place + 1, state_number(Rest, State, Next, Number)
    ).

state_set([], _, _, 1..0).
state_set([Node|Nodes], Role, States, Set) :-
    (   Node =.. [Role, State] -> state_number(States, State, 1, Number), Set = Number \/ Rest
    ;   Set = Rest
    ),
    state_set(Nodes, Role, States, Rest).

steps([], _, _, _, End, End).
steps([Symbol|Symbols], [Item|Items], Rows, Rule, From-Before, End) :-
    tuples_in([[From, Symbol, To, Arc]], Rows),
    (   Before == [] -> After = []
    ;   copy_term_nat(Rule, Template-Before-Updates),
        Template = Item,
        transpose(Updates, Columns),
        counter_values(Columns, Arc, After)
    ),
    steps(Symbols, Items, Rows, Rule, To-After, End).

counter_values([], _, []).
counter_values([Expressions|Columns], Arc, [Value|Values]) :-
    expression_values(Expressions, Options),
    element(Arc, Options, Value),
    counter_values(Columns, Arc, Values).

expression_values([], []).
expression_values([Expression|Expressions], [Value|Values]) :-
    Value #= Expression,
    expression_values(Expressions, Values).

transpose(Rows, Columns) :-
    lists(Rows),
    ( Rows = [Row|_] -> columns(Row, Rows, Columns) ; Columns = [] ).

columns([], Rests, []) :- all_empty(Rests).
columns([_|More], Rows, [Column|Columns]) :-
    firsts_rests(Rows, Column, Rests),
    columns(More, Rests, Columns).

firsts_rests([], [], []).
firsts_rests([[X|Xs]|Rows], [X|Column], [Xs|Rests]) :- firsts_rests(Rows, Column, Rests).

all_empty([]).
all_empty([[]|Rests]) :- all_empty(Rests).
