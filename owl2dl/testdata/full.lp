% What owl-rl-full adds to owl-rl.lp. The tests supply dt-type1 and dt-type2, and never spell one value in two ways.

% eq-ref, except for what only the datatype rules say of a literal: see the limits in docs/reasoning.md.
t(S,sameAs,S) :- t(S,_,_).
t(P,sameAs,P) :- t(S,P,_), not isLiteral(S).
t(O,sameAs,O) :- t(S,_,O), not isLiteral(S).
t((thing;nothing),type,class).
t((label;comment;seeAlso;isDefinedBy;deprecated;versionInfo;priorVersion;backwardCompatibleWith;incompatibleWith),
  type,annotationProperty).
t(X,differentFrom,Y) :- hasValue(X), hasValue(Y), X != Y.
