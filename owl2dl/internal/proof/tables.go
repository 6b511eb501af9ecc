package proof

// The rule tables of OWL 2 Profiles, section 4.3. A line is a name, a conclusion
// and, after <=, the premises. These marks guide the search:
//
//	@      The premise is an axiom, which may come from any graph.
//	~name  The premise's own last step need not be by that rule: a proof in
//	       which it is can be rearranged into one that is no longer.
//	^      Of the two premises so marked, the one solved later is a single link,
//	       whose last step is not this rule. That makes transitivity linear.
//	+      The rule converts the premise, which can be a whole path, to a link.
//	-      The rule renames an end of the premise. On a path, it could as well
//	       rename an end of the first or the last link.
//	?x!    The rule only trades one ?x for another, so it is no use to a caller
//	       who would take any.
//
// A premise with != rules out a step that would conclude one of its premises.
// Relations written name(...) stand for the W3C's LIST notation: their premises
// become those of the step that uses them. Those in capitals are computed.

const rdfsRules = `
cax-sco  ?x type ?d!  <=  @ ?c subClassOf ?d ~scm-sco, ?x type ?c, ?c != ?d
prp-spo1 ?x ?q ?y  <=  @ ?p subPropertyOf ?q ~scm-spo, ?x ?p ?y +, ?p != ?q
prp-dom  ?x type ?c  <=  @ ?p domain ?c ~scm-dom1 ~scm-dom2, ?x ?p ?y
prp-rng  ?y type ?c  <=  @ ?p range ?c ~scm-rng1 ~scm-rng2, ?x ?p ?y
scm-sco  ?c! subClassOf ?e!  <=  ?c subClassOf ?d ^, ?d subClassOf ?e ^
scm-spo  ?p! subPropertyOf ?r!  <=  ?p subPropertyOf ?q ^, ?q subPropertyOf ?r ^
`

const listRules = `
list later(?l ?m)  <=  ?l rest ?m
hop  later(?l ?n)  <=  later(?l ?m) ^, later(?m ?n) ^
list member(?l ?x)  <=  ?l first ?x
list member(?l ?x)  <=  later(?l ?m), ?m first ?x
list pair(?l ?x ?y)  <=  ?l first ?x, later(?l ?m), ?m first ?y
list pair(?l ?x ?y)  <=  ?l rest ?m, pair(?m ?x ?y)
list inAll(?l ?x)  <=  @ ?l first ?c, @ ?l rest nil, ?x type ?c
list inAll(?l ?x)  <=  @ ?l first ?c, @ ?l rest ?m, ?x type ?c, inAll(?m ?x)
list chain(?l ?x ?y)  <=  @ ?l first ?p, @ ?l rest nil, ?x ?p ?y
list chain(?l ?x ?z)  <=  @ ?l first ?p, @ ?l rest ?m, ?x ?p ?y, chain(?m ?y ?z)
list agree(?l ?x ?y)  <=  @ ?l first ?p, @ ?l rest nil, ?x ?p ?v, ?y ?p ?w, match(?v ?w)
list agree(?l ?x ?y)  <=  @ ?l first ?p, @ ?l rest ?m, ?x ?p ?v, ?y ?p ?w, match(?v ?w), agree(?m ?x ?y)
list match(?v ?v)
`

const owlRules = `
eq-sym   ?y sameAs ?x  <=  ?x sameAs ?y ~eq-sym ~eq-trans ~eq-ref
eq-trans ?x! sameAs ?z!  <=  ?x sameAs ?y ^ ~eq-ref, ?y sameAs ?z ^ ~eq-ref
eq-rep-s ?t! ?p ?o  <=  ?s sameAs ?t ~eq-trans ~eq-ref, ?s ?p ?o -, ?s != ?t, ?p != sameAs
eq-rep-p ?s ?q! ?o  <=  ?p sameAs ?q ~eq-trans ~eq-ref, ?s ?p ?o +, ?p != ?q
eq-rep-o ?s ?p ?t!  <=  ?o sameAs ?t ~eq-trans ~eq-ref, ?s ?p ?o -, ?o != ?t, ?p != sameAs

prp-fp   ?y sameAs ?z  <=  @ ?p type FunctionalProperty, ?x ?p ?y, ?x ?p ?z, ?y != ?z
prp-ifp  ?x sameAs ?y  <=  @ ?p type InverseFunctionalProperty, ?x ?p ?v, ?y ?p ?w, match(?v ?w), ?x != ?y
prp-symp ?y ?p ?x  <=  @ ?p type SymmetricProperty, ?x ?p ?y +
prp-trp  ?x! ?p ?z!  <=  @ ?p type TransitiveProperty, ?x ?p ?y ^, ?y ?p ?z ^
prp-spo2 ?x ?p ?y  <=  @ ?p propertyChainAxiom ?l, chain(?l ?x ?y)
prp-eqp1 ?x ?q ?y  <=  @ ?p equivalentProperty ?q ~scm-eqp2, ?x ?p ?y +, ?p != ?q
prp-eqp2 ?x ?p ?y  <=  @ ?p equivalentProperty ?q ~scm-eqp2, ?x ?q ?y +, ?p != ?q
prp-inv1 ?y ?q ?x  <=  @ ?p inverseOf ?q, ?x ?p ?y +
prp-inv2 ?y ?p ?x  <=  @ ?p inverseOf ?q, ?x ?q ?y +
prp-key  ?x sameAs ?y  <=  @ ?c hasKey ?l, ?x type ?c, ?y type ?c, agree(?l ?x ?y), ?x != ?y

cls-int1   ?x type ?c  <=  @ ?c intersectionOf ?l, inAll(?l ?x)
cls-int2   ?x type ?d!  <=  @ ?c intersectionOf ?l, @ member(?l ?d), ?x type ?c
cls-uni    ?x type ?c!  <=  @ ?c unionOf ?l, @ member(?l ?d), ?x type ?d
cls-svf1   ?x type ?r  <=  @ ?r someValuesFrom ?c, @ ?r onProperty ?p, ?x ?p ?y, ?y type ?c
cls-svf2   ?x type ?r  <=  @ ?r someValuesFrom Thing, @ ?r onProperty ?p, ?x ?p ?y
cls-avf    ?y type ?c  <=  @ ?r allValuesFrom ?c, @ ?r onProperty ?p, ?x type ?r, ?x ?p ?y
cls-hv1    ?x ?p ?v  <=  @ ?r hasValue ?v, @ ?r onProperty ?p, ?x type ?r
cls-hv2    ?x type ?r  <=  @ ?r hasValue ?v, @ ?r onProperty ?p, ?x ?p ?w, match(?v ?w)
cls-maxc2  ?y sameAs ?z  <=  @ ?r maxCardinality ?n, ONE(?n), @ ?r onProperty ?p, ?x type ?r, ?x ?p ?y, ?x ?p ?z, ?y != ?z
cls-maxqc3 ?y sameAs ?z  <=  @ ?r maxQualifiedCardinality ?n, ONE(?n), @ ?r onProperty ?p, @ ?r onClass ?c, ?x type ?r, ?x ?p ?y, ?y type ?c, ?x ?p ?z, ?z type ?c, ?y != ?z
cls-maxqc4 ?y sameAs ?z  <=  @ ?r maxQualifiedCardinality ?n, ONE(?n), @ ?r onProperty ?p, @ ?r onClass Thing, ?x type ?r, ?x ?p ?y, ?x ?p ?z, ?y != ?z
cls-oo     ?x type ?c  <=  @ ?c oneOf ?l, @ member(?l ?x)

cax-eqc1 ?x type ?d!  <=  @ ?c equivalentClass ?d ~scm-eqc2, ?x type ?c, ?c != ?d
cax-eqc2 ?x type ?c!  <=  @ ?c equivalentClass ?d ~scm-eqc2, ?x type ?d, ?c != ?d

dt-type2 ?v type ?d  <=  TYPE(?v ?d)

scm-cls  ?c subClassOf ?c  <=  ?c type Class
scm-cls  ?c equivalentClass ?c  <=  ?c type Class
scm-cls  ?c subClassOf Thing  <=  ?c type Class
scm-cls  Nothing subClassOf ?c  <=  ?c type Class
scm-eqc1 ?c subClassOf ?d  <=  ?c equivalentClass ?d ~scm-eqc2
scm-eqc1 ?d subClassOf ?c  <=  ?c equivalentClass ?d ~scm-eqc2
scm-eqc2 ?c equivalentClass ?d  <=  ?c subClassOf ?d, ?d subClassOf ?c
scm-op   ?p subPropertyOf ?p  <=  ?p type ObjectProperty
scm-op   ?p equivalentProperty ?p  <=  ?p type ObjectProperty
scm-dp   ?p subPropertyOf ?p  <=  ?p type DatatypeProperty
scm-dp   ?p equivalentProperty ?p  <=  ?p type DatatypeProperty
scm-eqp1 ?p subPropertyOf ?q  <=  ?p equivalentProperty ?q ~scm-eqp2
scm-eqp1 ?q subPropertyOf ?p  <=  ?p equivalentProperty ?q ~scm-eqp2
scm-eqp2 ?p equivalentProperty ?q  <=  ?p subPropertyOf ?q, ?q subPropertyOf ?p
scm-dom1 ?p domain ?d!  <=  ?p domain ?c, ?c subClassOf ?d ~scm-sco
scm-dom2 ?p! domain ?c  <=  ?q domain ?c, ?p subPropertyOf ?q ~scm-spo
scm-rng1 ?p range ?d!  <=  ?p range ?c, ?c subClassOf ?d ~scm-sco
scm-rng2 ?p! range ?c  <=  ?q range ?c, ?p subPropertyOf ?q ~scm-spo
scm-hv   ?r subClassOf ?s  <=  ?r hasValue ?v, ?r onProperty ?p, ?s hasValue ?w, ?s onProperty ?q, match(?v ?w), ?p subPropertyOf ?q
scm-svf1 ?r subClassOf ?s  <=  ?r someValuesFrom ?c, ?r onProperty ?p, ?s someValuesFrom ?d, ?s onProperty ?p, ?c subClassOf ?d
scm-svf2 ?r subClassOf ?s  <=  ?r someValuesFrom ?c, ?r onProperty ?p, ?s someValuesFrom ?c, ?s onProperty ?q, ?p subPropertyOf ?q
scm-avf1 ?r subClassOf ?s  <=  ?r allValuesFrom ?c, ?r onProperty ?p, ?s allValuesFrom ?d, ?s onProperty ?p, ?c subClassOf ?d
scm-avf2 ?s subClassOf ?r  <=  ?r allValuesFrom ?c, ?r onProperty ?p, ?s allValuesFrom ?c, ?s onProperty ?q, ?p subPropertyOf ?q
scm-int  ?c subClassOf ?d  <=  ?c intersectionOf ?l, member(?l ?d)
scm-uni  ?d subClassOf ?c  <=  ?c unionOf ?l, member(?l ?d)
`

// byValueRules let a join pass between two spellings of one value, in the regime
// that does not make them owl:sameAs. A step shows spelling(v w) as that triple.
const byValueRules = `
list  match(?v ?w)  <=  spelling(?v ?w)
dt-eq spelling(?v ?w)  <=  EQUAL(?v ?w)
`

// sharedNameRules apply where axioms also come from other graphs: an owl:sameAs
// between classes or between properties is an axiom.
const sharedNameRules = `
eq-rep-p ?s ?q! ?o  <=  @ ?p sameAs ?q ~eq-trans ~eq-ref, ?s ?p ?o +, ?p != ?q
eq-rep-o ?x type ?d!  <=  @ ?c sameAs ?d ~eq-trans ~eq-ref, ?x type ?c, ?c != ?d
`

const fullRules = `
eq-ref   ?s sameAs ?s  <=  ?s ?p ?o
eq-ref   ?p sameAs ?p  <=  ?s ?p ?o
eq-ref   ?o sameAs ?o  <=  ?s ?p ?o
dt-eq    ?v sameAs ?w  <=  EQUAL(?v ?w)
dt-diff  ?v differentFrom ?w  <=  UNEQUAL(?v ?w)
dt-type1 ?d type Datatype  <=  DATATYPE(?d)
prp-ap   label type AnnotationProperty
prp-ap   comment type AnnotationProperty
prp-ap   seeAlso type AnnotationProperty
prp-ap   isDefinedBy type AnnotationProperty
prp-ap   deprecated type AnnotationProperty
prp-ap   versionInfo type AnnotationProperty
prp-ap   priorVersion type AnnotationProperty
prp-ap   backwardCompatibleWith type AnnotationProperty
prp-ap   incompatibleWith type AnnotationProperty
cls-thing    Thing type Class
cls-nothing1 Nothing type Class
`

// clashRules conclude false. Where two names must be the same, a second form
// covers their being one name, which needs no eq-ref.
const clashRules = `
eq-diff1 false()  <=  ?x sameAs ?y, ?x differentFrom ?y
eq-diff1 false()  <=  ?x differentFrom ?x
eq-diff2 false()  <=  @ ?a type AllDifferent, @ ?a members ?l, @ pair(?l ?x ?y), ?x sameAs ?y
eq-diff2 false()  <=  @ ?a type AllDifferent, @ ?a members ?l, @ pair(?l ?x ?x)
eq-diff3 false()  <=  @ ?a type AllDifferent, @ ?a distinctMembers ?l, @ pair(?l ?x ?y), ?x sameAs ?y
eq-diff3 false()  <=  @ ?a type AllDifferent, @ ?a distinctMembers ?l, @ pair(?l ?x ?x)

prp-irp  false()  <=  @ ?p type IrreflexiveProperty, ?x ?p ?x
prp-asyp false()  <=  @ ?p type AsymmetricProperty, ?x ?p ?y, ?y ?p ?x
prp-pdw  false()  <=  @ ?p propertyDisjointWith ?q, ?x ?p ?y, ?x ?q ?z, match(?y ?z)
prp-adp  false()  <=  @ ?a type AllDisjointProperties, @ ?a members ?l, @ pair(?l ?p ?q), ?x ?p ?y, ?x ?q ?z, match(?y ?z)
prp-npa1 false()  <=  @ ?a sourceIndividual ?x, @ ?a assertionProperty ?p, @ ?a targetIndividual ?y, ?x ?p ?y
prp-npa2 false()  <=  @ ?a sourceIndividual ?x, @ ?a assertionProperty ?p, @ ?a targetValue ?y, ?x ?p ?z, match(?y ?z)

cls-nothing2 false()  <=  ?x type Nothing
cls-com      false()  <=  @ ?c complementOf ?d, ?x type ?c, ?x type ?d
cls-maxc1    false()  <=  @ ?r maxCardinality ?n, ZERO(?n), @ ?r onProperty ?p, ?x type ?r, ?x ?p ?y
cls-maxqc1   false()  <=  @ ?r maxQualifiedCardinality ?n, ZERO(?n), @ ?r onProperty ?p, @ ?r onClass ?c, ?x type ?r, ?x ?p ?y, ?y type ?c
cls-maxqc2   false()  <=  @ ?r maxQualifiedCardinality ?n, ZERO(?n), @ ?r onProperty ?p, @ ?r onClass Thing, ?x type ?r, ?x ?p ?y

cax-dw  false()  <=  @ ?c disjointWith ?d, ?x type ?c, ?x type ?d
cax-adc false()  <=  @ ?a type AllDisjointClasses, @ ?a members ?l, @ pair(?l ?c ?d), ?x type ?c, ?x type ?d

dt-not-type false()  <=  ?x type ?d, OUTSIDE(?x ?d)
`
