% Taking file names apart. Nothing here looks at the disk.

:- module(paths, [file_base_name/2, file_directory_name/2, file_name_extension/3,
                  directory_file_path/3, is_absolute_file_name/1]).

is_absolute_file_name(Path) :- sub_atom(Path, 0, _, _, /).

file_base_name(Path, Base) :- split(Path, _, Base).
file_directory_name(Path, Folder) :- split(Path, Folder, _).

split(Path, Folder, Base) :-
    atomic_list_concat(Parts, /, Path),
    reverse(Parts, Backwards),
    (   skip_slashes(Backwards, [Last|Before])
    ->  Base = Last, skip_slashes(Before, Rest), reverse(Rest, Folders)
    ;   Base = Path, Folders = []
    ),
    (   Folders \== [] -> atomic_list_concat(Folders, /, Folder)
    ;   is_absolute_file_name(Path) -> Folder = (/)
    ;   Folder = '.'
    ).

skip_slashes(Parts, Rest) :- ( Parts = [''|More] -> skip_slashes(More, Rest) ; Rest = Parts ).

directory_file_path(Folder, File, Path) :-
    (   ( var(Folder) ; var(File) ) -> split(Path, Folder, File)
    ;   ( is_absolute_file_name(File) ; Folder == '.' ; Folder == '' ) -> Path = File
    ;   sub_atom(Folder, _, _, 0, /) -> atom_concat(Folder, File, Path)
    ;   atomic_list_concat([Folder, /, File], Path)
    ).

file_name_extension(Stem, Given, Name) :-
    ( nonvar(Given), atom_concat('.', Bare, Given) -> Extension = Bare ; Extension = Given ),
    (   nonvar(Name) -> split_extension(Name, Stem, Extension)
    ;   ( Extension == '' ; split_extension(Stem, _, Extension) ) -> Name = Stem
    ;   atomic_list_concat([Stem, '.', Extension], Name)
    ).

split_extension(Name, Stem, Extension) :-
    atomic_list_concat(Parts, '.', Name),
    (   append([First|More], [Last], Parts), \+ sub_atom(Last, _, _, _, /)
    ->  atomic_list_concat([First|More], '.', Stem), Extension = Last
    ;   atom_string(Stem, Name), Extension = ''
    ).
