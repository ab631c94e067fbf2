% Directed graphs, as ordered lists of Vertex-Neighbours. The neighbours are an ordered set.

:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3,
    add_vertices/3, del_vertices/3, add_edges/3, del_edges/3, ugraph_union/3,
    transpose_ugraph/2, reachable/3, transitive_closure/2, top_sort/2, top_sort/3,
    complement/2, compose/3, connect_ugraph/3
]).

vertices_edges_to_ugraph(Given, Edges, Graph) :-
    pairs_keys_values(Edges, Sources, Targets),
    append([Given, Sources, Targets], All),
    sort(All, Vertices),
    sort(Edges, Sorted),
    group_pairs_by_key(Sorted, Groups),
    with_neighbours(Vertices, Groups, Graph).

with_neighbours([], _, []).
with_neighbours([Vertex|Vertices], Groups, [Vertex-Neighbours|Graph]) :-
    (   Groups = [Source-Targets|Rest], Source == Vertex -> Neighbours = Targets
    ;   Neighbours = [], Rest = Groups
    ),
    with_neighbours(Vertices, Rest, Graph).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([Source-Targets|Graph], Edges) :- fan(Targets, Source, Edges, Rest), edges(Graph, Rest).

fan([], _, Tail, Tail).
fan([Target|Targets], Source, [Source-Target|Edges], Tail) :- fan(Targets, Source, Edges, Tail).

neighbours(Vertex, [Source-Targets|Graph], Neighbours) :-
    ( Vertex == Source -> Neighbours = Targets ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

% Changes.

add_vertices(Old, Vertices, New) :- extend(Old, Vertices, [], New).
add_edges(Old, Edges, New) :- extend(Old, [], Edges, New).
ugraph_union(Old, Other, New) :- parts(Other, Vertices, Edges), extend(Old, Vertices, Edges, New).

parts(Graph, Vertices, Edges) :- vertices(Graph, Vertices), edges(Graph, Edges).

extend(Old, MoreVertices, MoreEdges, New) :-
    parts(Old, Vertices, Edges),
    append(MoreVertices, Vertices, AllVertices),
    append(MoreEdges, Edges, AllEdges),
    vertices_edges_to_ugraph(AllVertices, AllEdges, New).

del_edges(Old, Unwanted, New) :-
    parts(Old, Vertices, Edges),
    sort(Unwanted, Sorted),
    ord_subtract(Edges, Sorted, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, New).

del_vertices(Old, Unwanted, New) :-
    sort(Unwanted, Sorted),
    convlist('$ugraphs':without(Sorted), Old, New).

without(Unwanted, Vertex-Neighbours, Vertex-Kept) :-
    \+ ord_memberchk(Vertex, Unwanted),
    ord_subtract(Neighbours, Unwanted, Kept).

transpose_ugraph(Graph, Transposed) :-
    parts(Graph, Vertices, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

% Paths.

reachable(Vertex, Graph, Reached) :- spread([Vertex], Graph, [Vertex], Reached).

spread([], _, Reached, Reached).
spread([Vertex|Agenda], Graph, Seen, Reached) :-
    neighbours(Vertex, Graph, Neighbours),
    ord_union(Seen, Neighbours, More, New),
    append(New, Agenda, Next),
    spread(Next, Graph, More, Reached).

transitive_closure(Graph, Closure) :- maplist('$ugraphs':descendants(Graph), Graph, Closure).

descendants(Graph, Vertex-Neighbours, Vertex-Reached) :-
    spread(Neighbours, Graph, Neighbours, Reached).

% The edges that Graph does not have, between different vertices.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist('$ugraphs':strangers(Vertices), Graph, Complement).

strangers(Vertices, Vertex-Neighbours, Vertex-Strangers) :-
    ord_subtract(Vertices, Neighbours, Rest),
    ord_del_element(Rest, Vertex, Strangers).

% An edge for each edge of First that an edge of Second continues.
compose(First, Second, Graph) :-
    vertices(First, Some), vertices(Second, Others),
    ord_union(Some, Others, Vertices),
    maplist('$ugraphs':two_steps(First, Second), Vertices, Graph).

two_steps(First, Second, Vertex, Vertex-Reached) :-
    one_step(First, Vertex, Middle),
    maplist('$ugraphs':one_step(Second), Middle, Sets),
    ord_union(Sets, Reached).

one_step(Graph, Vertex, Reached) :- ( neighbours(Vertex, Graph, Reached) -> true ; Reached = [] ).

% Start is a new vertex, which sorts before the others and has an edge to each.
connect_ugraph(Graph, Start, Connected) :-
    (   Graph = [Least-_|_]
    ->  must_be(nonvar, Least),
        ( number(Least) -> Start is Least - 1 ; Start = 0 ),
        vertices(Graph, Vertices),
        Connected = [Start-Vertices|Graph]
    ;   Start = 0, Connected = []
    ).

top_sort(Graph, Order, Tail) :- top_sort(Graph, Vertices), append(Vertices, Tail, Order).

% Kahn's algorithm: a vertex is ready once no edge into it is left. Fails on a cycle.
top_sort(Graph, Order) :-
    transpose_ugraph(Graph, Transposed),
    maplist('$ugraphs':degree, Transposed, Degrees),
    convlist('$ugraphs':source, Degrees, Ready),
    ord_list_to_assoc(Degrees, Waiting),
    ord_list_to_assoc(Graph, Successors),
    drain(Ready, Successors, Waiting, Order),
    same_length(Graph, Order).

degree(Vertex-Neighbours, Vertex-Degree) :- length(Neighbours, Degree).

source(Vertex-0, Vertex).

drain([], _, _, []).
drain([Vertex|Ready], Successors, Waiting, [Vertex|Order]) :-
    get_assoc(Vertex, Successors, Targets),
    foldl('$ugraphs':release, Targets, Ready-Waiting, Next-Fewer),
    drain(Next, Successors, Fewer, Order).

release(Vertex, Ready-Waiting, Next-Fewer) :-
    get_assoc(Vertex, Waiting, Degree, Fewer, Less),
    Less is Degree - 1,
    ( Less =:= 0 -> Next = [Vertex|Ready] ; Next = Ready ).
