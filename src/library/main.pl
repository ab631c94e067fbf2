% The options of a script. main/0, which calls main/1 on the arguments, is in loading.pl.
%
% A script may describe its options by facts:
%   opt_type(Flag, Name, Type)   `-f` or `--flag` gives the option Name(Value).
%   opt_help(Name, Text)         Name may also be help(header), help(usage) or help(footer).
%   opt_meta(Name, Placeholder)  What stands for the value in the help.

:- module(main, [argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2]).
:- meta_predicate argv_options(:, -, -), argv_options(:, -, -, +), argv_usage(:).

% argv_options(+Arguments, -Positional, -Options). A mistake in the arguments ends the script.
argv_options(Qualified, Positional, Options) :-
    '$strip_module'(Qualified, M, Arguments),
    (   declared(M, opt_type(_, _, _))
    ->  argv_options(M:Arguments, Positional, Options, [on_error(halt(1))])
    ;   must_be(list, Arguments), undeclared(Arguments, Positional, Options)
    ).

% Settings may have on_error(halt(Status)) and options_after_arguments(false).
argv_options(Qualified, Positional, Options, Settings) :-
    '$strip_module'(Qualified, M, Arguments),
    must_be(list, Arguments),
    ( memberchk(options_after_arguments(false), Settings) -> Order = options_first ; Order = any ),
    Read = '$main':arguments(Arguments, M, Order, Words, Found),
    (   Arguments = [Only], help_flag(M, Flag), spelling(Flag, Only)
    ->  argv_usage(M:help), halt(0)
    ;   memberchk(on_error(halt(Status)), Settings)
    ->  catch(Read, error(Formal, Context), '$main':give_up(error(Formal, Context), Status))
    ;   call(Read)
    ),
    Positional = Words, Options = Found.

declared(M, Fact) :- functor(Fact, Name, Arity), current_predicate(M:Name/Arity), call(M:Fact).

help_flag(M, Flag) :-
    ( declared(M, opt_type(Flag, help, boolean)) *-> true ; member(Flag, [h, ?, help]) ).

spelling(Flag, Spelling) :-
    ( atom_length(Flag, 1) -> atom_concat(-, Flag, Spelling) ; atom_concat(--, Flag, Spelling) ).

% With no declarations, only --name, --no-name and --name=value are options.

undeclared([], [], []).
undeclared([Argument|Arguments], Positional, Options) :-
    (   Argument == '--' -> Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  (   split_at_equals(Long, Written, Text) -> guess_value(Written, Text, Value)
        ;   atom_concat('no-', Written, Long) -> Value = false
        ;   Written = Long, Value = true
        ),
        underscored(Written, Name),
        Option =.. [Name, Value], Options = [Option|Rest],
        undeclared(Arguments, Positional, Rest)
    ;   Positional = [Argument|Rest], undeclared(Arguments, Rest, Options)
    ).

% A password of digits is no number.
guess_value(Name, Text, Value) :-
    atom_string(Text, String),
    (   Name == password -> Value = String
    ;   number_string(Number, String) -> Value = Number
    ;   Value = Text
    ).

split_at_equals(Long, Name, Text) :-
    sub_atom(Long, Before, 1, After, =), !,
    sub_atom(Long, 0, Before, _, Name), sub_atom(Long, _, After, 0, Text).

underscored(Written, Name) :-
    atomic_list_concat(Parts, -, Written), atomic_list_concat(Parts, '_', Name).

% With declarations.

% arguments(+Arguments, +Module, +Order, -Positional, -Options)
arguments([], _, _, [], []).
arguments([Argument|Arguments], M, Order, Positional, Options) :-
    (   Argument == '--' -> Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  long(Long, M, Option, Arguments, Rest), Options = [Option|Others],
        arguments(Rest, M, Order, Positional, Others)
    ;   atom_chars(Argument, [-, Letter|Letters])
    ->  short([Letter|Letters], M, Options, Others, Arguments, Rest),
        arguments(Rest, M, Order, Positional, Others)
    ;   Order == options_first -> Positional = [Argument|Arguments], Options = []
    ;   Positional = [Argument|Others], arguments(Arguments, M, Order, Others, Options)
    ).

% long(+Text, +Module, -Option, +Arguments, -Rest)
long(Long, M, Option, Arguments, Rest) :-
    (   split_at_equals(Long, Written, Text)
    ->  underscored(Written, Flag),
        ( declared(M, opt_type(Flag, Name, Type)) -> true ; mistake(unknown_option(M:Written)) ),
        value(Type, Long, Text, Value), Rest = Arguments
    ;   underscored(Long, Flag),
        (   switch(M, Flag, Name, Value) -> Rest = Arguments
        ;   member(No, [no_, no]), atom_concat(No, Denied, Flag), switch(M, Denied, Name, Usual)
        ->  ( Usual == true -> Value = false ; Value = true ), Rest = Arguments
        ;   valued(M, Flag, Name, Value, Arguments, Rest)
        )
    ),
    Option =.. [Name, Value].

% In -vn3, v is a switch, and 3 is the value of n.
short([], _, Options, Options, Arguments, Arguments).
short([Flag|Letters], M, [Option|Options], Others, Arguments, Rest) :-
    (   switch(M, Flag, Name, Value) -> short(Letters, M, Options, Others, Arguments, Rest)
    ;   ( Letters == [] -> Next = Arguments ; atom_chars(Text, Letters), Next = [Text|Arguments] ),
        valued(M, Flag, Name, Value, Next, Rest), Options = Others
    ),
    Option =.. [Name, Value].

switch(M, Flag, Name, Value) :-
    declared(M, opt_type(Flag, Name, Type)),
    ( Type == boolean -> Value = true ; Type = boolean(Value) ).

valued(M, Flag, Name, Value, Arguments, Rest) :-
    (   declared(M, opt_type(Flag, Name, Type))
    ->  (   Arguments = [Text|Rest] -> value(Type, Flag, Text, Value)
        ;   mistake(missing_value(Flag, Type))
        )
    ;   mistake(unknown_option(M:Flag))
    ).

value(Type, Flag, Text, Value) :-
    ( typed(Type, Text, Value) -> true ; mistake(value_type(Flag, Type, Text)) ).

typed(Either, Text, Value) :-
    alternatives(Either, First, Second), ( typed(First, Text, Value) ; typed(Second, Text, Value) ).
typed(boolean, Text, Value) :-
    (   memberchk(Text, [true, 'True', 'TRUE', on, 'On', 'ON', '1']) -> Value = true
    ;   memberchk(Text, [false, 'False', 'FALSE', off, 'Off', 'OFF', '0']), Value = false
    ).
typed(boolean(_), Text, Value) :- typed(boolean, Text, Value).
typed(number, Text, Value) :- atom_number(Text, Value).
typed(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
typed(nonneg, Text, Value) :- typed(integer, Text, Value), Value >= 0.
typed(natural, Text, Value) :- typed(integer, Text, Value), Value > 0.
typed(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
typed(between(Low, High), Text, Value) :-
    ( ( float(Low) ; float(High) ) -> typed(float, Text, Value) ; typed(integer, Text, Value) ),
    Low =< Value, Value =< High.
typed(atom, Text, Text).
typed(oneof(Atoms), Text, Text) :- memberchk(Text, Atoms).
typed(string, Text, Value) :- atom_string(Text, Value).
typed(file, Text, Text).
typed(file(Access), Text, Text) :-
    ( ( Text == (-) ; access_file(Text, Access) ) -> true ; mistake(access_file(Text, Access)) ).
typed(term, Text, Value) :- term_string(Value, Text).
typed(term(Options), Text, Value) :-
    term_string(Term, Text, Options),
    ( memberchk(variable_names(Names), Options) -> Value = Term-Names ; Value = Term ).

alternatives(Either, First, Second) :-
    Either =.. [Bar, First, Second], memberchk(Bar, ['|', ;]).

% Mistakes.

mistake(Mistake) :- throw(error(opt_error(Mistake), _)).

give_up(Error, Status) :-
    (   Error = error(opt_error(Mistake), _)
    ->  wording(Mistake, Template, Values), print_message(error, format(Template, Values))
    ;   print_message(error, Error)
    ),
    halt(Status).

wording(unknown_option(M:Flag), 'Unknown option: ~w (~w for help)', [Spelling, Help]) :-
    spelling(Flag, Spelling), help_flag(M, HelpFlag), spelling(HelpFlag, Help).
wording(missing_value(Flag, Type), 'Option ~w requires ~w', [Spelling, Words]) :-
    spelling(Flag, Spelling), type_words(Type, Words).
wording(value_type(Given, Type, Text),
        'Option ~w requires ~w (found ~w)', [Spelling, Words, Text]) :-
    ( split_at_equals(Given, Flag, _) -> true ; Flag = Given ),
    spelling(Flag, Spelling), type_words(Type, Words).
wording(access_file(File, Access), Template, [File]) :-
    (   Access == exist -> Template = 'File ~w does not exist'
    ;   atomic_list_concat(['Cannot ', Access, ' the file ~w'], Template)
    ).

type_words(nonneg, 'a non-negative integer') :- !.
type_words(natural, 'a positive integer') :- !.
type_words(between(Low, High), Words) :- !, format(atom(Words), 'a number ~w..~w', [Low, High]).
type_words(oneof(Atoms), Words) :- !,
    atomic_list_concat(Atoms, ', ', List), atom_concat('one of ', List, Words).
type_words(Either, Words) :-
    alternatives(Either, First, Second), !,
    type_words(First, Left), type_words(Second, Right),
    atomic_list_concat([Left, or, Right], ' ', Words).
type_words(Type, Words) :- format(atom(Words), 'an argument of type ~w', [Type]).

% The help, which goes to standard error.

argv_usage(Qualified) :-
    '$strip_module'(Qualified, M, Level),
    current_prolog_flag(os_argv, [Script|_]),
    passage(M, header, [], Header), passage(M, footer, [], Footer),
    passage(M, usage, [' [options]'], Usage),
    findall(Flags-Help, '$main':entry(M, Flags, Help), Entries),
    findall(Length, '$main':flags_length(Entries, Length), Lengths), max_list(Lengths, Longest),
    Column is min(Longest, 30) + 2,
    foldl('$main':entry_lines(Column), Entries, Table, []),
    ( Header == [] -> Opening = [] ; append(Header, [nl], Opening) ),
    ( Footer == [] -> Closing = [] ; Closing = [nl|Footer] ),
    append([Opening, ['Usage: ~w'-[Script]], Usage, [nl, nl, 'Options:'], Table, Closing], Lines),
    ( Level == silent -> true ; print_message_lines(user_error, '', Lines) ).

% A passage is a text, or a list as for print_message_lines/3 in which \Rule calls a grammar rule.
passage(M, Which, Default, Lines) :-
    (   declared(M, opt_help(help(Which), Help))
    ->  ( is_list(Help) -> foldl('$main':element(M), Help, Lines, []) ; Lines = ['~w'-[Help]] )
    ;   Lines = Default
    ).

element(M, Element, Lines, Rest) :-
    ( Element = \Rule -> once(phrase(M:Rule, Lines, Rest)) ; Lines = [Element|Rest] ).

entry(M, '-h, -?, --help', Help) :-
    \+ declared(M, opt_type(_, help, boolean)),
    ( declared(M, opt_help(help, Help)) -> true ; Help = "Show this help message and exit" ).
entry(M, Flags, Help) :-
    findall(Name, '$main':declared(M, opt_type(_, Name, _)), Repeated),
    list_to_set(Repeated, Names), member(Name, Names),
    findall(Shown, '$main':shown_flag(M, Name, Shown), All), atomic_list_concat(All, ', ', Flags),
    ( declared(M, opt_help(Name, Help)) -> true ; Help = '' ).

% The short flags come first.
shown_flag(M, Name, Shown) :-
    member(Joint, [' ', =]),
    declared(M, opt_type(Flag, Name, Type)),
    ( atom_length(Flag, 1) -> Joint == ' ' ; Joint == (=) ),
    spelling(Flag, Spelling), functor(Type, Kind, _),
    (   Kind == boolean -> Shown = Spelling
    ;   ( declared(M, opt_meta(Name, Placeholder)) -> true ; placeholder(Type, Placeholder) ),
        atomic_list_concat([Spelling, Joint, Placeholder], Shown)
    ).

placeholder(Type, Placeholder) :-
    (   alternatives(Type, First, Second)
    ->  placeholder(First, Left), placeholder(Second, Right),
        atomic_list_concat([Left, Right], '|', Placeholder)
    ;   functor(Type, Kind, _), upcase_atom(Kind, Placeholder)
    ).

flags_length(Entries, Length) :- member(Flags-_, Entries), atom_length(Flags, Length).

entry_lines(Column, Flags-Help, [nl, '~w  ~*|~w'-[Flags, Column, First]|Lines], Rest) :-
    (   is_list(Help), Help \== [] -> [First|Others] = Help
    ;   split_string(Help, " \t\n", " \t\n", [Word|Words]),
        Width is 78 - Column, fill(Words, Word, Width, [First|Others])
    ),
    foldl('$main':indented(Column), Others, Lines, Rest).

indented(Column, Text, [nl, '~*|~w'-[Column, Text]|Rest], Rest).

fill([], Line, _, [Line]).
fill([Word|Words], Line, Width, Lines) :-
    atomics_to_string([Line, Word], " ", Longer), string_length(Longer, Length),
    (   Length =< Width -> fill(Words, Longer, Width, Lines)
    ;   Lines = [Line|Rest], fill(Words, Word, Width, Rest)
    ).

% Obeys each debug(Topic) among the options, and leaves the others.
cli_parse_debug_options([], []).
cli_parse_debug_options([Option|Options], Rest) :-
    (   Option = debug(Text) -> term_to_atom(Topic, Text), debug(Topic), Rest = Others
    ;   Rest = [Option|Others]
    ),
    cli_parse_debug_options(Options, Others).
