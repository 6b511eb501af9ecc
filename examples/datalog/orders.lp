% Aggregates over facts from a table: item(Order,Product,Quantity,Cents).
%
%   scops datalog run examples/datalog/orders.lp --facts item=examples/datalog/items.csv --header

order(O) :- item(O,_,_,_).

% An aggregate ranges over a set. Product is in the tuple so that two lines
% which cost the same both count.
total(O,Sum) :- order(O), #sum{Quantity*Cents,Product : item(O,Product,Quantity,Cents)} = Sum.

largest(O) :- total(O,Sum), Sum = #max{S : total(_,S)}.
popular(P) :- item(_,P,_,_), #count{O : item(O,P,_,_)} >= 2.

#show total/2.
#show largest/1.
#show popular/1.
