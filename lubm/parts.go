package lubm

import "strconv"

const (
	// OntologyName is the name of the ontology's file, without an extension.
	OntologyName = "univ-bench"
	// Prefix is the customary prefix for [Namespace].
	Prefix = "ub"
	// PartsPattern is a SPARQL pattern that binds ?key to the IRI of each ontology
	// and the name of each university whose data is there. A university that is
	// only the source of a degree has no name.
	PartsPattern = "{ ?u a <" + Namespace + "University> ; <" + Namespace + "name> ?key } " +
		"UNION { ?key a <http://www.w3.org/2002/07/owl#Ontology> }"
)

// UniversityName returns the name of university u, which is also that of its file.
func UniversityName(u int) string { return "University" + strconv.Itoa(u) }
