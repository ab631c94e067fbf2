% Feature structures. They are the terms that an .fcfg file is translated to, and unify as terms.

:- module(features, [features/2, feature/3, feature_pairs/3]).

% features(+Type, +Features): a directive. In what is read after it, Type(List) is a feature
% structure, where List has items Feature=Value, +Feature and -Feature.
features(Type, Features) :- '$declare_features'(Type, Features).

% feature(?Path, +Structure, ?Value): Path is a feature, or several as in agr:num.
feature(Path, Structure, Value) :-
    feature_pairs(Structure, _, Pairs),
    (   var(Path) -> member(Path=Value, Pairs)
    ;   Path = First:Rest -> member(First=Inner, Pairs), feature(Rest, Inner, Value)
    ;   memberchk(Path=Given, Pairs), Value = Given
    ).

% feature_pairs(+Structure, ?Type, ?Pairs): Pairs has Feature=Value for each feature of the type.
feature_pairs(Structure, Type, Pairs) :- '$feature_pairs'(Structure, Type, Pairs).
