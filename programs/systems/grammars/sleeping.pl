% Ollongren's example of §2: the sentences like "the boy is sleeping", and the rules R1 and R2.
%
%   earlog parse programs/systems/grammars/sleeping.pl --system rosetta -s 'the boy is sleeping'

:- op(1200, xfx, --->).

startsymbol(r1:[r2:_, _]).

% R1 takes away the auxiliary. R2 takes away the article and the inflections, under any constructor.
m_rule(r1,
    sentence:[mod=decl, voice=active, subject=Subject,
              aux=verb:[stem=be, form=sing3], head=verb:[stem=Verb, form=ing]],
    r1:[Subject, verb:[stem=Verb, form=ing]]).
m_rule(r2,
    Any:[np:[number=sing, person=3, det=art:[sort=def], head=noun:[stem=Noun, number=sing]],
         verb:[stem=Verb, form=ing]],
    Any:[r2:[noun:[stem=Noun, number=unspecified]], verb:[stem=Verb, form=undef]]).

% The surface.
sentence:[mod=decl, voice=active, subject=np:Subject, aux=verb:Aux, head=verb:Head] --->
    [np:Subject, verb:Aux, verb:Head].
np:[number=Number, person=3, det=art:Det, head=noun:[stem=Stem, number=Number]] --->
    [art:Det, noun:[stem=Stem, number=Number]].

lex(the, art:[sort=def]).
lex(boy, noun:[stem=boy, number=sing]).
lex(girl, noun:[stem=girl, number=sing]).
lex(is, verb:[stem=be, form=sing3]).
lex(sleeping, verb:[stem=sleep, form=ing]).
lex(singing, verb:[stem=sing, form=ing]).
