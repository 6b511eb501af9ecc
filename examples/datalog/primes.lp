% Intervals and arithmetic: the twin primes up to a limit.
%
%   scops datalog run examples/datalog/primes.lp

#const limit = 50.

number(2..limit).
composite(N*M) :- number(N), M = N..limit/N.
prime(N) :- number(N), not composite(N).
twins(N,N+2) :- prime(N), prime(N+2).

twins(A,B)?
