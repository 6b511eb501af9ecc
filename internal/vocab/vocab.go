// Package vocab gives the terms of RDF, RDFS, OWL and XSD the same IDs in every
// database, so that a rule can name one whether or not the data does. The list
// is part of the storage format: never reorder it, and never remove a term.
package vocab

import (
	"github.com/scops/scops/internal/tuple"
)

// The namespaces.
const (
	RDF  = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	OWL  = "http://www.w3.org/2002/07/owl#"
	XSD  = "http://www.w3.org/2001/XMLSchema#"
)

// The fixed IDs.
const (
	RDFType tuple.ID = iota + 1
	RDFFirst
	RDFRest
	RDFNil
	RDFProperty
	RDFList
	RDFStatement
	RDFSubject
	RDFPredicate
	RDFObject
	RDFValue
	RDFAlt
	RDFBag
	RDFSeq
	RDFLangString
	RDFPlainLiteral
	RDFXMLLiteral
	RDFHTML
	RDFLangRange

	RDFSSubClassOf
	RDFSSubPropertyOf
	RDFSDomain
	RDFSRange
	RDFSResource
	RDFSClass
	RDFSLiteral
	RDFSDatatype
	RDFSContainer
	RDFSContainerMembershipProperty
	RDFSMember
	RDFSLabel
	RDFSComment
	RDFSSeeAlso
	RDFSIsDefinedBy

	OWLThing
	OWLNothing
	OWLClass
	OWLRestriction
	OWLObjectProperty
	OWLDatatypeProperty
	OWLAnnotationProperty
	OWLOntologyProperty
	OWLNamedIndividual
	OWLOntology
	OWLImports
	OWLSameAs
	OWLDifferentFrom
	OWLAllDifferent
	OWLMembers
	OWLDistinctMembers
	OWLEquivalentClass
	OWLEquivalentProperty
	OWLInverseOf
	OWLFunctionalProperty
	OWLInverseFunctionalProperty
	OWLSymmetricProperty
	OWLAsymmetricProperty
	OWLTransitiveProperty
	OWLReflexiveProperty
	OWLIrreflexiveProperty
	OWLPropertyChainAxiom
	OWLHasKey
	OWLPropertyDisjointWith
	OWLAllDisjointProperties
	OWLNegativePropertyAssertion
	OWLSourceIndividual
	OWLAssertionProperty
	OWLTargetIndividual
	OWLTargetValue
	OWLIntersectionOf
	OWLUnionOf
	OWLOneOf
	OWLComplementOf
	OWLDisjointWith
	OWLDisjointUnionOf
	OWLAllDisjointClasses
	OWLOnProperty
	OWLOnProperties
	OWLOnClass
	OWLOnDataRange
	OWLSomeValuesFrom
	OWLAllValuesFrom
	OWLHasValue
	OWLHasSelf
	OWLCardinality
	OWLMinCardinality
	OWLMaxCardinality
	OWLQualifiedCardinality
	OWLMinQualifiedCardinality
	OWLMaxQualifiedCardinality
	OWLOnDatatype
	OWLWithRestrictions
	OWLDatatypeComplementOf
	OWLTopObjectProperty
	OWLBottomObjectProperty
	OWLTopDataProperty
	OWLBottomDataProperty
	OWLVersionInfo
	OWLVersionIRI
	OWLDeprecated
	OWLPriorVersion
	OWLBackwardCompatibleWith
	OWLIncompatibleWith
	OWLReal
	OWLRational

	XSDString
	XSDBoolean
	XSDDecimal
	XSDInteger
	XSDDouble
	XSDFloat
	XSDNonNegativeInteger
	XSDNonPositiveInteger
	XSDPositiveInteger
	XSDNegativeInteger
	XSDLong
	XSDInt
	XSDShort
	XSDByte
	XSDUnsignedLong
	XSDUnsignedInt
	XSDUnsignedShort
	XSDUnsignedByte
	XSDNormalizedString
	XSDToken
	XSDLanguage
	XSDName
	XSDNCName
	XSDNMTOKEN
	XSDHexBinary
	XSDBase64Binary
	XSDAnyURI
	XSDDateTime
	XSDDateTimeStamp
	XSDDate
	XSDTime
	XSDDuration
	XSDDayTimeDuration
	XSDYearMonthDuration

	// Count is one more than the greatest fixed ID.
	Count
)

// Term returns a fixed ID's IRI in angle brackets, and "" for any other ID.
func Term(id tuple.ID) string {
	if id >= Count {
		return ""
	}
	return terms[id]
}

var terms = [Count]string{
	RDFType:                         "<" + RDF + "type>",
	RDFFirst:                        "<" + RDF + "first>",
	RDFRest:                         "<" + RDF + "rest>",
	RDFNil:                          "<" + RDF + "nil>",
	RDFProperty:                     "<" + RDF + "Property>",
	RDFList:                         "<" + RDF + "List>",
	RDFStatement:                    "<" + RDF + "Statement>",
	RDFSubject:                      "<" + RDF + "subject>",
	RDFPredicate:                    "<" + RDF + "predicate>",
	RDFObject:                       "<" + RDF + "object>",
	RDFValue:                        "<" + RDF + "value>",
	RDFAlt:                          "<" + RDF + "Alt>",
	RDFBag:                          "<" + RDF + "Bag>",
	RDFSeq:                          "<" + RDF + "Seq>",
	RDFLangString:                   "<" + RDF + "langString>",
	RDFPlainLiteral:                 "<" + RDF + "PlainLiteral>",
	RDFXMLLiteral:                   "<" + RDF + "XMLLiteral>",
	RDFHTML:                         "<" + RDF + "HTML>",
	RDFLangRange:                    "<" + RDF + "langRange>",
	RDFSSubClassOf:                  "<" + RDFS + "subClassOf>",
	RDFSSubPropertyOf:               "<" + RDFS + "subPropertyOf>",
	RDFSDomain:                      "<" + RDFS + "domain>",
	RDFSRange:                       "<" + RDFS + "range>",
	RDFSResource:                    "<" + RDFS + "Resource>",
	RDFSClass:                       "<" + RDFS + "Class>",
	RDFSLiteral:                     "<" + RDFS + "Literal>",
	RDFSDatatype:                    "<" + RDFS + "Datatype>",
	RDFSContainer:                   "<" + RDFS + "Container>",
	RDFSContainerMembershipProperty: "<" + RDFS + "ContainerMembershipProperty>",
	RDFSMember:                      "<" + RDFS + "member>",
	RDFSLabel:                       "<" + RDFS + "label>",
	RDFSComment:                     "<" + RDFS + "comment>",
	RDFSSeeAlso:                     "<" + RDFS + "seeAlso>",
	RDFSIsDefinedBy:                 "<" + RDFS + "isDefinedBy>",
	OWLThing:                        "<" + OWL + "Thing>",
	OWLNothing:                      "<" + OWL + "Nothing>",
	OWLClass:                        "<" + OWL + "Class>",
	OWLRestriction:                  "<" + OWL + "Restriction>",
	OWLObjectProperty:               "<" + OWL + "ObjectProperty>",
	OWLDatatypeProperty:             "<" + OWL + "DatatypeProperty>",
	OWLAnnotationProperty:           "<" + OWL + "AnnotationProperty>",
	OWLOntologyProperty:             "<" + OWL + "OntologyProperty>",
	OWLNamedIndividual:              "<" + OWL + "NamedIndividual>",
	OWLOntology:                     "<" + OWL + "Ontology>",
	OWLImports:                      "<" + OWL + "imports>",
	OWLSameAs:                       "<" + OWL + "sameAs>",
	OWLDifferentFrom:                "<" + OWL + "differentFrom>",
	OWLAllDifferent:                 "<" + OWL + "AllDifferent>",
	OWLMembers:                      "<" + OWL + "members>",
	OWLDistinctMembers:              "<" + OWL + "distinctMembers>",
	OWLEquivalentClass:              "<" + OWL + "equivalentClass>",
	OWLEquivalentProperty:           "<" + OWL + "equivalentProperty>",
	OWLInverseOf:                    "<" + OWL + "inverseOf>",
	OWLFunctionalProperty:           "<" + OWL + "FunctionalProperty>",
	OWLInverseFunctionalProperty:    "<" + OWL + "InverseFunctionalProperty>",
	OWLSymmetricProperty:            "<" + OWL + "SymmetricProperty>",
	OWLAsymmetricProperty:           "<" + OWL + "AsymmetricProperty>",
	OWLTransitiveProperty:           "<" + OWL + "TransitiveProperty>",
	OWLReflexiveProperty:            "<" + OWL + "ReflexiveProperty>",
	OWLIrreflexiveProperty:          "<" + OWL + "IrreflexiveProperty>",
	OWLPropertyChainAxiom:           "<" + OWL + "propertyChainAxiom>",
	OWLHasKey:                       "<" + OWL + "hasKey>",
	OWLPropertyDisjointWith:         "<" + OWL + "propertyDisjointWith>",
	OWLAllDisjointProperties:        "<" + OWL + "AllDisjointProperties>",
	OWLNegativePropertyAssertion:    "<" + OWL + "NegativePropertyAssertion>",
	OWLSourceIndividual:             "<" + OWL + "sourceIndividual>",
	OWLAssertionProperty:            "<" + OWL + "assertionProperty>",
	OWLTargetIndividual:             "<" + OWL + "targetIndividual>",
	OWLTargetValue:                  "<" + OWL + "targetValue>",
	OWLIntersectionOf:               "<" + OWL + "intersectionOf>",
	OWLUnionOf:                      "<" + OWL + "unionOf>",
	OWLOneOf:                        "<" + OWL + "oneOf>",
	OWLComplementOf:                 "<" + OWL + "complementOf>",
	OWLDisjointWith:                 "<" + OWL + "disjointWith>",
	OWLDisjointUnionOf:              "<" + OWL + "disjointUnionOf>",
	OWLAllDisjointClasses:           "<" + OWL + "AllDisjointClasses>",
	OWLOnProperty:                   "<" + OWL + "onProperty>",
	OWLOnProperties:                 "<" + OWL + "onProperties>",
	OWLOnClass:                      "<" + OWL + "onClass>",
	OWLOnDataRange:                  "<" + OWL + "onDataRange>",
	OWLSomeValuesFrom:               "<" + OWL + "someValuesFrom>",
	OWLAllValuesFrom:                "<" + OWL + "allValuesFrom>",
	OWLHasValue:                     "<" + OWL + "hasValue>",
	OWLHasSelf:                      "<" + OWL + "hasSelf>",
	OWLCardinality:                  "<" + OWL + "cardinality>",
	OWLMinCardinality:               "<" + OWL + "minCardinality>",
	OWLMaxCardinality:               "<" + OWL + "maxCardinality>",
	OWLQualifiedCardinality:         "<" + OWL + "qualifiedCardinality>",
	OWLMinQualifiedCardinality:      "<" + OWL + "minQualifiedCardinality>",
	OWLMaxQualifiedCardinality:      "<" + OWL + "maxQualifiedCardinality>",
	OWLOnDatatype:                   "<" + OWL + "onDatatype>",
	OWLWithRestrictions:             "<" + OWL + "withRestrictions>",
	OWLDatatypeComplementOf:         "<" + OWL + "datatypeComplementOf>",
	OWLTopObjectProperty:            "<" + OWL + "topObjectProperty>",
	OWLBottomObjectProperty:         "<" + OWL + "bottomObjectProperty>",
	OWLTopDataProperty:              "<" + OWL + "topDataProperty>",
	OWLBottomDataProperty:           "<" + OWL + "bottomDataProperty>",
	OWLVersionInfo:                  "<" + OWL + "versionInfo>",
	OWLVersionIRI:                   "<" + OWL + "versionIRI>",
	OWLDeprecated:                   "<" + OWL + "deprecated>",
	OWLPriorVersion:                 "<" + OWL + "priorVersion>",
	OWLBackwardCompatibleWith:       "<" + OWL + "backwardCompatibleWith>",
	OWLIncompatibleWith:             "<" + OWL + "incompatibleWith>",
	OWLReal:                         "<" + OWL + "real>",
	OWLRational:                     "<" + OWL + "rational>",
	XSDString:                       "<" + XSD + "string>",
	XSDBoolean:                      "<" + XSD + "boolean>",
	XSDDecimal:                      "<" + XSD + "decimal>",
	XSDInteger:                      "<" + XSD + "integer>",
	XSDDouble:                       "<" + XSD + "double>",
	XSDFloat:                        "<" + XSD + "float>",
	XSDNonNegativeInteger:           "<" + XSD + "nonNegativeInteger>",
	XSDNonPositiveInteger:           "<" + XSD + "nonPositiveInteger>",
	XSDPositiveInteger:              "<" + XSD + "positiveInteger>",
	XSDNegativeInteger:              "<" + XSD + "negativeInteger>",
	XSDLong:                         "<" + XSD + "long>",
	XSDInt:                          "<" + XSD + "int>",
	XSDShort:                        "<" + XSD + "short>",
	XSDByte:                         "<" + XSD + "byte>",
	XSDUnsignedLong:                 "<" + XSD + "unsignedLong>",
	XSDUnsignedInt:                  "<" + XSD + "unsignedInt>",
	XSDUnsignedShort:                "<" + XSD + "unsignedShort>",
	XSDUnsignedByte:                 "<" + XSD + "unsignedByte>",
	XSDNormalizedString:             "<" + XSD + "normalizedString>",
	XSDToken:                        "<" + XSD + "token>",
	XSDLanguage:                     "<" + XSD + "language>",
	XSDName:                         "<" + XSD + "Name>",
	XSDNCName:                       "<" + XSD + "NCName>",
	XSDNMTOKEN:                      "<" + XSD + "NMTOKEN>",
	XSDHexBinary:                    "<" + XSD + "hexBinary>",
	XSDBase64Binary:                 "<" + XSD + "base64Binary>",
	XSDAnyURI:                       "<" + XSD + "anyURI>",
	XSDDateTime:                     "<" + XSD + "dateTime>",
	XSDDateTimeStamp:                "<" + XSD + "dateTimeStamp>",
	XSDDate:                         "<" + XSD + "date>",
	XSDTime:                         "<" + XSD + "time>",
	XSDDuration:                     "<" + XSD + "duration>",
	XSDDayTimeDuration:              "<" + XSD + "dayTimeDuration>",
	XSDYearMonthDuration:            "<" + XSD + "yearMonthDuration>",
}
