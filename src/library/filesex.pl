% Finding files, and copying them. In a sandbox, a file that may not be read cannot be named either.

:- module(filesex, [absolute_file_name/2, absolute_file_name/3, relative_file_name/3, copy_file/2]).

absolute_file_name(Spec, Path) :-
    (   atomic(Spec) -> at_home(Spec, Name), '$absolute_name'(Name, Path)
    ;   absolute_file_name(Spec, Path, [])
    ).

absolute_file_name(Spec, Path, Options) :-
    (   is_list(Path), \+ is_list(Options) -> absolute_file_name(Spec, Options, Path)
    ;   must_be(ground, Spec), must_be(list, Options),
        option(solutions(Solutions), Options, first), must_be(oneof([first, all]), Solutions),
        option(file_errors(Errors), Options, error), must_be(oneof([error, fail]), Errors),
        (   Solutions == all
        ->  findall(Each, '$filesex':found(Spec, Options, Each), All),
            list_to_set(All, Paths), member(Path, Paths)
        ;   found(Spec, Options, First) -> Path = First
        ;   Errors == error, not_found(Spec, Options)
        )
    ).

found(Spec, Options, Path) :-
    candidate(Spec, Options, Name),
    catch('$filesex':suitable(Name, Options, Path),
          error(permission_error(access, file_outside_the_sandbox, _), _),
          fail).

suitable(Name, Options, Path) :-
    '$absolute_name'(Name, Path),
    modes(Options, Modes),
    (   option(file_type(directory), Options) -> exists_directory(Path)
    ;   Modes == [none], \+ option(file_type(_), Options) -> true
    ;   \+ exists_directory(Path)
    ),
    maplist(access_file(Path), Modes).

modes(Options, Modes) :-
    option(access(Access), Options, none),
    ( is_list(Access) -> Modes = Access ; Modes = [Access] ).

% The error says what was wrong with the first candidate that exists.
not_found(Spec, Options) :-
    (   candidate(Spec, Options, Name), access_file(Name, exist)
    ->  (   exists_directory(Name) -> existence_error(file, Spec)
        ;   option(file_type(directory), Options) -> existence_error(directory, Spec)
        ;   modes(Options, Modes), member(Mode, Modes), \+ access_file(Name, Mode)
        ->  permission_error(Mode, source_sink, Spec)
        )
    ;   existence_error(source_sink, Spec)
    ).

% The names to try, in order.
candidate(Spec, Options, Name) :-
    extensions(Options, Extensions),
    '$spelling'(Spec, Spelt),
    refuse_wildcards(Spelt, Options),
    at_home(Spelt, Given),
    folder(Options, Folder),
    directory_file_path(Folder, Given, Stem),
    member(Extension, Extensions),
    file_name_extension(Stem, Extension, Name).

extensions(Options, Extensions) :-
    (   option(extensions(Listed), Options) -> must_be(list(atom), Listed), Extensions = Listed
    ;   option(file_type(Type), Options, regular), must_be(atom, Type),
        (   memberchk(Type, [prolog, source]) -> Extensions = [pl, prolog, '']
        ;   memberchk(Type, [regular, txt, directory]) -> Extensions = ['']
        ;   domain_error(file_type, Type)
        )
    ).

refuse_wildcards(Name, Options) :-
    (   option(expand(true), Options), member(Mark, [*, ?, '[', '{', $]), sub_atom(Name, _, _, _, Mark)
    ->  domain_error(file_name_without_wildcards, Name)
    ;   true
    ).

% A relative name is sought beside the file that is being loaded, and then in the working folder.
folder(Options, Folder) :-
    (   option(relative_to(Place), Options)
    ->  (   ( sub_atom(Place, _, _, 0, /) ; is_folder(Place) ) -> Folder = Place
        ;   file_directory_name(Place, Folder)
        )
    ;   ( prolog_load_context(directory, Folder) ; Folder = '.' )
    ).

% A sandbox shows no folders, so there whatever is not a readable file is taken for one.
is_folder(Place) :- catch(exists_directory(Place), error(permission_error(_, _, _), _), true).

at_home(Name, Expanded) :-
    (   atom_concat(~, Rest, Name), ( Rest == '' ; sub_atom(Rest, 0, _, _, /) ), getenv('HOME', Home)
    ->  atom_concat(Home, Rest, Expanded)
    ;   Expanded = Name
    ).

% Relative leads to Path from the folder that holds the file Base.
relative_file_name(Path, Base, Relative) :-
    (   nonvar(Path)
    ->  segments(Path, Down), segments(Base, Parts),
        way(Parts, Down, Steps),
        ( Steps == [] -> Relative = '.' ; atomic_list_concat(Steps, /, Relative) )
    ;   file_directory_name(Base, Folder),
        directory_file_path(Folder, Relative, Name),
        absolute_file_name(Name, Path)
    ).

segments(Name, Segments) :- absolute_file_name(Name, Path), atomic_list_concat(Segments, /, Path).

way(From, To, Steps) :-
    (   From = [Shared|Up], To = [Shared|Down] -> way(Up, Down, Steps)
    ;   From = [_, Next|Up] -> Steps = ['..'|More], way([Next|Up], [], Rest), append(Rest, To, More)
    ;   Steps = To
    ).

% If To is a folder, the copy keeps its name.
copy_file(From, To) :-
    (   exists_directory(To) -> file_base_name(From, Name), directory_file_path(To, Name, Target)
    ;   Target = To
    ),
    read_file_to_string(From, Bytes, [encoding(octet)]),
    open(Target, write, Stream, [encoding(octet)]),
    call_cleanup(write(Stream, Bytes), close(Stream)).
