% The regime rdfs, for gringo.

t(X,type,C) :- t(P,domain,C), t(X,P,_).
t(Y,type,C) :- t(P,range,C), t(_,P,Y).
t(X,Q,Y) :- t(P,subPropertyOf,Q), t(X,P,Y).
t(X,type,D) :- t(C,subClassOf,D), t(X,type,C).
t(A,subClassOf,C) :- t(A,subClassOf,B), t(B,subClassOf,C).
t(A,subPropertyOf,C) :- t(A,subPropertyOf,B), t(B,subPropertyOf,C).
