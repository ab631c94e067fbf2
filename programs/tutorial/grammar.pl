s(Meaning) --> np(Subject, Number), vp(Meaning, Subject, Number).

np(near(Thing, Place), Number) --> np(Thing, Number), [near], np(Place, _).
np(the(Noun), Number) --> [the], noun(Noun, Number).
np(kim, sg) --> [kim].

vp(sleep(Subject), Subject, sg) --> [sleeps].
vp(sleep(Subject), Subject, pl) --> [sleep].

noun(dog, sg) --> [dog].
noun(dogs, pl) --> [dogs].
