% Recursion and negation: where can one fly from Lisbon, but not back from?
%
%   scops datalog run examples/datalog/flights.lp
%   scops datalog run examples/datalog/flights.lp --query 'reaches(oslo,To)' --stats

flight(lisbon,madrid).  flight(madrid,lisbon).  flight(madrid,paris).
flight(paris,oslo).     flight(oslo,tromso).    flight(tromso,oslo).
flight(lima,quito).     flight(quito,bogota).

reaches(From,To) :- flight(From,To).
reaches(From,To) :- flight(From,Via), reaches(Via,To).

oneWay(From,To) :- reaches(From,To), not reaches(To,From).

oneWay(lisbon,To)?
