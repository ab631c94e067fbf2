% Loading files and libraries, and declarations as goals.
%
% Nearly every program needs this file, so it seldom calls another library.

:- module(loading, [
    consult/1, reconsult/1, compile/1, '[|]'/2, ensure_loaded/1, load_files/1, load_files/2,
    use_module/1, use_module/2, autoload/1, autoload/2, reexport/1, reexport/2, include/1,
    import/1, export/1, exists_source/1, source_file/1, prolog_load_context/2, source_location/2,
    '$spelling'/2,
    (initialization)/1, (initialization)/2, main/0,
    (dynamic)/1, (thread_local)/1, (discontiguous)/1, (multifile)/1, (meta_predicate)/1,
    (table)/1, op/3, style_check/1
]).
:- meta_predicate
    consult(:), reconsult(:), compile(:), '[|]'(:,?), ensure_loaded(:), load_files(:),
    load_files(:,+), use_module(:), use_module(:,+), autoload(:), autoload(:,+), reexport(:),
    reexport(:,+), import(:), export(:), initialization(0), initialization(0,+),
    dynamic(:), thread_local(:), discontiguous(:), multifile(:), meta_predicate(:), table(:).

consult(Files) :- load(Files, true, all, false).
reconsult(Files) :- consult(Files).
compile(Files) :- consult(Files).
[First|Rest] :- '$strip_module'(First, M, File), consult(M:[File|Rest]).

ensure_loaded(Files) :- use_module(Files, all).
use_module(Files) :- use_module(Files, all).
use_module(Files, Imports) :- load(Files, false, Imports, false).
autoload(Files) :- use_module(Files, all).
autoload(Files, Imports) :- use_module(Files, Imports).
reexport(Files) :- reexport(Files, all).
reexport(Files, Imports) :- load(Files, false, Imports, true).

load_files(Files) :- consult(Files).
load_files(Files, Options) :-
    ( memberchk(if(When), Options), When \== true -> Again = false ; Again = true ),
    ( memberchk(imports(Imports), Options) -> true ; Imports = all ),
    ( memberchk(reexport(Reexport), Options) -> true ; Reexport = false ),
    load(Files, Again, Imports, Reexport).

include(Spec) :- locate(Spec, Path), '$include'(Path).

% load(:Files, +Again, +Imports, +Reexport)
load(Files, Again, Imports, Reexport) :-
    '$strip_module'(Files, M, Spec),
    (   var(Spec) -> throw(error(instantiation_error, _))
    ;   Spec == [] -> true
    ;   Spec = [First|Rest]
    ->  load(M:First, Again, Imports, Reexport), load(M:Rest, Again, Imports, Reexport)
    ;   (   bundled(Spec, Module) -> true
        ;   Spec == user
        ->  typed_lines(Lines), atomics_to_string(Lines, Text), '$load_typed'(Text, M, Module)
        ;   locate(Spec, Path), '$load_file'(Path, M, Again, Module)
        ),
        ( Module == [] -> true ; '$import'(Module, M, Imports, Reexport) )
    ).

% The file `user` is standard input, up to a line that says end_of_file.
typed_lines(Lines) :-
    read_line_to_string(user_input, Line),
    (   ( Line == end_of_file ; split_string(Line, "", " \t", ["end_of_file."]) ) -> Lines = []
    ;   Lines = [Line, "\n"|Rest], typed_lines(Rest)
    ).

% Finding files.

exists_source(Spec) :- ( bundled(Spec, _) -> true ; source(Spec, _) -> true ).

source_file(File) :- '$source_files'([First|Rest]), '$one_of'(Rest, First, File).

bundled(library(Spec), Module) :- segments(Spec, Name), '$load_library'(Name, Module).

locate(Spec, Path) :-
    ( source(Spec, Path) -> true ; throw(error(existence_error(source_sink, Spec), _)) ).

source(Spec, Path) :- '$spelling'(Spec, Name), '$find_source'(Name, Path).

% Alias(Rest) stands for Rest in each folder that user:file_search_path/2 gives for Alias.
'$spelling'(Spec, Name) :-
    (   compound(Spec), Spec =.. [Alias, Rest]
    ->  '$hook_modules'(user, file_search_path, [user|_]),
        user:file_search_path(Alias, Place),
        '$spelling'(Place, Folder),
        segments(Folder/Rest, Name)
    ;   segments(Spec, Name)
    ).

segments(Spec, Name) :-
    (   atom(Spec) -> Name = Spec
    ;   atomic(Spec) -> atom_string(Name, Spec)
    ;   nonvar(Spec), Spec = Left/Right
    ->  segments(Left, Folder), segments(Right, File), atomic_list_concat([Folder, /, File], Name)
    ;   '$type_error'(file_path, Spec, consult/1)
    ).

% XSB's `import Predicates from Module` loads the module if it is at hand. Its standard ones,
% such as basics, need no loading here.
import(Spec) :-
    '$strip_module'(Spec, M, Import),
    (   Import = from(_, Name)
    ->  ( source(Name, Path) -> use_module(M:Path) ; true )
    ;   '$import'(M, user, [Import], false)
    ).

export(Spec) :-
    '$strip_module'(Spec, M, Export),
    (   nonvar(Export), Export = (First, Rest) -> export(M:First), export(M:Rest)
    ;   '$export'(M, Export)
    ).

% The file being loaded.

prolog_load_context(module, Module) :- '$load_context'(Module, _, _, _, _).
prolog_load_context(source, Source) :- '$load_context'(_, Source, _, _, _).
prolog_load_context(file, File) :- '$load_context'(_, _, File, _, _).
prolog_load_context(directory, Folder) :- '$load_context'(_, _, _, Folder, _).

source_location(File, Line) :- '$load_context'(_, _, File, _, Line).

initialization(Goal) :- ( '$defer'(Goal) -> true ; once(Goal) ).

initialization(Goal, When) :-
    (   When == now -> once(Goal)
    ;   When == main -> '$set_main'(Goal), '$strip_module'(Goal, M, _), nb_setval('$script', M)
    ;   ( When == after_load ; When == program ) -> initialization(Goal)
    ;   ( When == restore ; When == restore_state ; When == prepare_state ) -> true
    ;   throw(error(domain_error(initialization_type, When), _))
    ).

% A script defines main/1, to get its arguments. It may be a module.
main :-
    current_prolog_flag(argv, Arguments),
    (   nb_current('$script', M) -> true
    ;   \+ current_predicate(user:main/1), current_predicate(M:main/1) -> true
    ;   M = user
    ),
    M:main(Arguments).

% Declarations.

dynamic(Spec) :- '$declare'(dynamic(Spec)).
thread_local(Spec) :- '$declare'(dynamic(Spec)).
discontiguous(Spec) :- '$declare'(discontiguous(Spec)).
multifile(Spec) :- '$declare'(multifile(Spec)).
meta_predicate(Spec) :- '$declare'(meta_predicate(Spec)).
table(Spec) :- '$declare'(table(Spec)).
op(Priority, Kind, Names) :- '$declare'(op(Priority, Kind, Names)).
style_check(Change) :- '$declare'(style_check(Change)).
