% Feature structures in a Prolog grammar, and Shieber's restriction of what is predicted.
%
%   earlog parse programs/agreement.pl --arguments -s 'she and wasps fear her'

:- use_module(library(features)).

:- features(agr, [num, per]).
:- features(np, [agr, case, sem]).
:- features(vp, [agr, sem, subject]).

% Noun phrases are predicted by their case and number alone.
:- table np//1.
:- abstract(np(features([case, agr:num]), +, _)).

s(Meaning) -->
    np([case=nom, agr=Agr, sem=Subject]),
    vp([agr=Agr, subject=Subject, sem=Meaning]).

np([case=nom, agr=agr([num=sg, per=3]), sem=she]) --> [she].
np([case=acc, agr=agr([num=sg, per=3]), sem=she]) --> [her].
np([agr=agr([num=pl, per=3]), sem=wasps]) --> [wasps].
np([case=Case, agr=agr([num=pl]), sem=(A+B)]) -->
    np([case=Case, sem=A]), [and], np([case=Case, sem=B]).

vp([agr=agr([num=sg, per=3]), subject=X, sem=fear(X, Y)]) --> [fears], np([case=acc, sem=Y]).
vp([agr=agr([num=pl]), subject=X, sem=fear(X, Y)]) --> [fear], np([case=acc, sem=Y]).
