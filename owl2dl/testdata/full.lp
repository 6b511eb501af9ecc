% What owl-rl-full adds to owl-rl.lp. The tests supply dt-type1 and dt-type2, and never spell one value in two ways.

t(S,sameAs,S) :- t(S,_,_).
t(P,sameAs,P) :- t(_,P,_).
t(O,sameAs,O) :- t(_,_,O).
t((thing;nothing),type,class).
t((label;comment;seeAlso;isDefinedBy;deprecated;versionInfo;priorVersion;backwardCompatibleWith;incompatibleWith),
  type,annotationProperty).
t(X,differentFrom,Y) :- hasValue(X), hasValue(Y), X != Y.
