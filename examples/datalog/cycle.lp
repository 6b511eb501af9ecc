% The paper's program Π2, which classic magic sets make unstratified.
%
%   scops datalog rewrite examples/datalog/cycle.lp --strategy paper
%   scops datalog rewrite examples/datalog/cycle.lp --strategy classic

a(X,Y) :- edb(X,Y), not b(X).
b(X)   :- edb(X,Y).
c(X,Y) :- a(X,Y), b(Y).

c(0,Y)?
