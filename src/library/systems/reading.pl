% Reading a grammar for a deduction system, as the clauses that library(systems) consults.
%
% A grammar is `listed`, as facts in one of the papers' encodings, or it is in `clauses`, as a DCG
% and NLTK's formats are. Either way a rule is read as rule(Mother, Symbols, Condition).
%
% A goal that a library passes to findall/3 is the grammar's, unless it names its module.

:- module(systems_reading, [listed_start/2, entry/4, objection/3]).
:- op(1200, xfx, --->).

% listed_start(+Home, -Start), where the system's clauses are in the module Home.
listed_start(Home, Start) :-
    (   owner(Home, startsymbol/1, M) -> M:startsymbol(Start)
    ;   listed(Home, (Mother ---> _), _), callable(Mother) -> skeleton(Mother, Start)
    ;   findall(Sign, '$systems_reading':sign(Home, Sign), Signs), Signs \== []
    ->  sort(Signs, Distinct), member(Name/Arity, Distinct), functor(Start, Name, Arity)
    ;   owner(Home, (::)/2, _) -> Start = c
    ;   Start = s
    ).

% Reape parses for any sign.
sign(Home, Name/Arity) :-
    has_signs(Home),
    ( listed_rule(Home, rule(Sign, _, _)) ; listed(Home, lexicon(_, Sign), _) ),
    callable(Sign),
    functor(Sign, Name, Arity).

has_signs(Home) :- \+ owner(Home, (--->)/2, _), owner(Home, lexicon/2, _).

skeleton(Term, Skeleton) :- functor(Term, Name, Arity), functor(Skeleton, Name, Arity).

% entry(+Home, +Notation, +Starts, -Entry): a clause, or why the grammar cannot be read.
entry(Home, _, _, home(Home)).
entry(_, _, Starts, startsymbol(Start)) :- member(Start, Starts).
entry(Home, listed, Starts, Entry) :-
    findall(Rule, '$systems_reading':listed_rule(Home, Rule), Rules),
    (   listed_entry(Home, Rules, Entry)
    ;   rule_entry(Rules, Entry)
    ;   misfit(Home, Rules, Starts, Entry) -> true
    ).
entry(Home, clauses, ['$sentence'(_, _)], Entry) :-
    !,
    (   predicate_property(Home:start_category(_, _), defined)
    ->  (   Entry = (preterminal(Word, Category) :- entry(Word, Category, _))
        ;   Entry = (signed(Word, Category, Meaning) :- entry(Word, Category, Meaning))
        )
    ;   Entry = fault('this is a CCG lexicon, which the system `ccg` takes', [])
    ).
entry(_, clauses, Starts, Entry) :-
    empty_assoc(Seen),
    reach(Starts, Seen, Found),
    (   Entry = fault(_, _), memberchk(Entry, Found) -> true
    ;   member(Entry, Found), Entry = (_ :- _)
    ;   findall(Rule, ( lists:member(Rule, Found), Rule = rule(_, _, _) ), Rules),
        rule_entry(Rules, Entry)
    ).

rule_entry(Rules, Entry) :-
    member(rule(Mother, Symbols, Condition), Rules),
    part_goals(Symbols, Daughters, Goals),
    conjunction(Goals, Goal),
    (   Entry = (expansion(Mother, Symbols) :- Condition)
    ;   Entry = (production(Mother, Daughters, Goal) :- Condition)
    ).
rule_entry(Rules, has_goals) :- ( symbol(Rules, {_}) -> true ).
rule_entry(Rules, terminal(Word, [Word])) :-
    findall(Each, '$systems_reading':symbol(Rules, [Each]), Words),
    ( ground(Words) -> sort(Words, Distinct), member(Word, Distinct) ; true ).

symbol(Rules, Symbol) :- member(rule(_, Symbols, _), Rules), known_member(Symbol, Symbols).

known_member(Symbol, Symbols) :-
    nonvar(Symbols),
    Symbols = [First|Rest],
    ( nonvar(First), Symbol = First ; known_member(Symbol, Rest) ).

part_goals(Symbols, Daughters, Goals) :-
    (   Symbols \= [_|_] -> Daughters = Symbols, Goals = []
    ;   var(Symbols) -> Daughters = Symbols, Goals = []
    ;   Symbols = [First|Rest],
        (   nonvar(First), First = {Goal} -> Goals = [Goal|More], part_goals(Rest, Daughters, More)
        ;   Daughters = [First|More], part_goals(Rest, More, Goals)
        )
    ).

conjunction([], true).
conjunction([Goal|Goals], All) :-
    ( Goals == [] -> All = Goal ; All = (Goal, Rest), conjunction(Goals, Rest) ).

% Listed grammars.

owner(Home, Indicator, M) :- ( member(M, [Home, user]), current_predicate(M:Indicator) -> true ).

listed(Home, Head, Owner:Body) :-
    functor(Head, Name, Arity),
    owner(Home, Name/Arity, M),
    '$clauses'(M:Head, Clauses),
    member(clause(_, Owner, Head, Body), Clauses).

listed_rule(Home, rule(Mother, Symbols, Condition)) :-
    (   \+ has_signs(Home) -> listed(Home, (Mother ---> Symbols), Condition)
    ;   owner(Home, rule/2, _) -> listed(Home, rule(Mother, Symbols), Condition)
    ;   Symbols = [Head|Others], listed(Home, rule(Head, Mother, Others), Condition)
    ).

listed_entry(Home, _, (preterminal(Word, Category) :- M:Lookup)) :-
    lexicon(Home, Word, Category, M:Lookup).
listed_entry(Home, _, Entry) :-
    has_signs(Home),
    (   Entry = has_signs
    ;   Entry = (headed(Head, Mother, Others, true) :- Condition),
        listed(Home, rule(Head, Mother, Others), Condition)
    ).
% A constant that nothing defines is a word, as in the paper's first sections.
listed_entry(Home, Rules, terminal(Word, Word)) :-
    findall(Symbol, ( '$systems_reading':symbol(Rules, Symbol), atomic(Symbol) ), Used),
    findall(Category, '$systems_reading':category(Home, Rules, Category), Defined),
    sort(Defined, Categories),
    \+ ( Categories = [Computed|_], var(Computed) ),
    sort(Used, Constants),
    ord_subtract(Constants, Categories, Words),
    member(Word, Words).

lexicon(Home, Word, Category, M:Lookup) :-
    (   owner(Home, lex/2, M) -> Lookup = lex(Word, Category)
    ;   owner(Home, lexicon/2, M), Lookup = lexicon(Word, Category)
    ).

category(_, Rules, Mother) :- member(rule(Mother, _, _), Rules).
category(Home, _, Category) :- lexicon(Home, _, Category, _:Lookup), listed(Home, Lookup, _).

% What shows that a grammar is not one of phrase structure rules.
misfit(Home, [], _, formalism(trees, Text)) :-
    owner(Home, initial/2, _),
    Text = 'it is made of trees, which the systems `tag` and `lcfg` take'.
misfit(Home, [], _, formalism(tuples, Text)) :-
    (   owner(Home, (<-)/2, _)
    ->  Text = 'it is a multiple context-free grammar, which the system `mcfg` takes'
    ;   owner(Home, (::)/2, _),
        Text = 'it is a minimalist grammar, which the system `minimalist` takes'
    ).
misfit(Home, [], _, formalism(categories, Text)) :-
    category(Home, [], Category),
    compound(Category),
    functor(Category, Slash, 2),
    memberchk(Slash, [/, \, +, -]),
    Text = 'it is a categorial lexicon, which the systems `ccg`, `ccg-plain` and `lambek` take'.
misfit(Home, Rules, Starts, Entry) :-
    \+ ( member(Start, Starts), category(Home, Rules, Start) ),
    (   owner(Home, m_rule/3, _)
    ->  Entry = formalism(m_rules, 'its start symbol needs M-rules, which `rosetta` takes')
    ;   Starts = [First|_], Entry = underived(First)
    ).

% Grammars in clauses.

% reach(+Symbols, +Seen, -Found): the readings of each nonterminal that Symbols lead to.
reach([], _, []).
reach([Symbol|Symbols], Seen, Found) :-
    '$strip_module'(Symbol, M, Nonterminal),
    functor(Nonterminal, Name, Arity, _),
    (   get_assoc(M:Name/Arity, Seen, _) -> reach(Symbols, Seen, Found)
    ;   put_assoc(M:Name/Arity, Seen, true, Now),
        Full is Arity + 2,
        functor(Head, Name, Full),
        '$clauses'(M:Head, Clauses),
        findall(Reading, '$systems_reading':reading(M, Clauses, Reading), Readings),
        findall(Next, '$systems_reading':nonterminal(Readings, Next), Pending, Symbols),
        append(Readings, More, Found),
        reach(Pending, Now, More)
    ).

nonterminal(Readings, Symbol) :- symbol(Readings, Symbol), Symbol \= [_], Symbol \= {_}.

% A clause has one reading for each way through its disjunctions.
reading(Owner, Clauses, Reading) :-
    member(clause(Id, M, Head, Body), Clauses),
    positions(Owner, Head, Mother, From, To),
    thread([M:Body], From, Last, Passed, Symbols),
    (   memberchk([fault, Fault], Symbols) -> Reading = fault(Fault, Id)
    ;   Last == To, are_hidden([Last|Passed], Mother-Symbols) -> lexical(Mother, Symbols, Reading)
    ;   Reading = fault('this rule looks ahead, or does more with its input than read on', Id)
    ).

positions(M, Goal, Symbol, From, To) :-
    Goal =.. [Name|Arguments],
    append(Own, [From, To], Arguments),
    !,
    Plain =.. [Name|Own],
    qualified(M, Plain, Symbol).

qualified(M, Term, Qualified) :- ( M == user -> Qualified = Term ; Qualified = M:Term ).

% The positions are distinct variables, and nothing else in the rule has them.
are_hidden(Positions, Rest) :-
    term_variables(Rest, Others),
    append(Others, Positions, All),
    term_variables(All, Distinct),
    Distinct == All.

% thread(+Literals, +Here, -Last, -Passed, -Symbols): from Here, Literals read Symbols and end at
% Last. Passed are the positions where their nonterminals begin. [fault, Text] ends them.
thread(Literals, Here, Last, Passed, [[Word]|Symbols]) :-
    nonvar(Here),
    Here = [Word|Next],
    !,
    thread(Literals, Next, Last, Passed, Symbols).
thread([], Last, Last, [], []).
thread([Qualified|Literals], Here, Last, Passed, Symbols) :-
    '$strip_module'(Qualified, M, Literal),
    (   var(Literal) -> thread([M:call(Literal)|Literals], Here, Last, Passed, Symbols)
    ;   parts(Literal, Here, M, Parts, Literals) *-> thread(Parts, Here, Last, Passed, Symbols)
    ;   Literal == ! -> Symbols = [[fault, 'this rule has a cut, so its order matters']]
    ;   positions(M, Literal, _, From, Next), From == Here
    ->  (   '$owner'(M:Literal, Owner)
        ->  positions(Owner, Literal, Symbol, _, _),
            Passed = [Here|Later],
            Symbols = [Symbol|More],
            thread(Literals, Next, Last, Later, More)
        ;   functor(Literal, Name, Arity),
            Own is Arity - 2,
            format(atom(Fault), 'this rule calls `~q//~d`, which has no rules', [Name, Own]),
            Symbols = [[fault, Fault]]
        )
    ;   qualified(M, Literal, Goal),
        Symbols = [{Goal}|More],
        thread(Literals, Here, Last, Passed, More)
    ).

% parts(+Literal, +Here, +M, -Parts, +Rest): what to read in place of a control construct.
parts(true, _, _, Rest, Rest).
parts((First, Second), _, M, [M:First, M:Second|Rest], Rest).
parts(Left = Right, Here, _, Rest, Rest) :-
    ( Left == Here ; Right == Here ),
    unify_with_occurs_check(Left, Right),
    !.
parts('C'(From, Word, To), Here, _, Rest, Rest) :- From == Here, From = [Word|To].
parts((If -> Then), Here, M, [M:once(If), M:Then|Rest], Rest) :- sub_var(Here, Then).
parts('|'(Left, Right), Here, M, [M:(Left ; Right)|Rest], Rest) :- sub_var(Here, Left-Right).
parts((Left ; Right), Here, M, [M:Branch|Rest], Rest) :-
    sub_var(Here, Left-Right),
    (   Branch = Left
    ;   nonvar(Left), Left = (If -> _) -> Branch = (\+ If, Right)
    ;   Branch = Right
    ).

% A rule for one word goes in the lexicon. A fixed weight needs no place among the symbols.
lexical(Mother, Symbols, Reading) :-
    (   part_goals(Symbols, [[Word]], Goals)
    ->  conjunction(Goals, Goal), Reading = (preterminal(Word, Mother) :- Goal)
    ;   select({Goal}, Symbols, Others), is_weight(Goal) -> Reading = rule(Mother, Others, Goal)
    ;   Reading = rule(Mother, Symbols, true)
    ).

is_weight(Goal) :-
    '$strip_module'(Goal, M, Plain),
    ( Plain = '$weight'(Weight) ; M == earlog, Plain = weight(Weight) ),
    ground(Weight).

% objection(+Home, ?Severity, -Text): the first thing of that severity that the system says.
objection(Home, Severity, Text) :-
    member(Severity, [error, warning]),
    (   Home:objection(Severity, Format, Arguments)
    ->  numbervars(Arguments, 0, _), format(atom(Text), Format, Arguments)
    ).
