package lubm

import (
	"strconv"

	"github.com/scops/scops/rdf"
)

// A word is a class or a property of univ-bench that the data uses.
type word uint8

const (
	fullProfessor word = iota // the four ranks, in the order in which they are made
	associateProfessor
	assistantProfessor
	lecturer
	undergraduateStudent
	graduateStudent
	teachingAssistant
	researchAssistant
	researchGroup
	course
	graduateCourse
	publication
	departmentClass
	universityClass
	advisor
	doctoralDegreeFrom
	emailAddress
	headOf
	mastersDegreeFrom
	memberOf
	name
	publicationAuthor
	researchInterest
	subOrganizationOf
	takesCourse
	teacherOf
	teachingAssistantOf
	telephone
	undergraduateDegreeFrom
	worksFor
	wordCount
)

var localNames = [wordCount]string{
	"FullProfessor", "AssociateProfessor", "AssistantProfessor", "Lecturer",
	"UndergraduateStudent", "GraduateStudent", "TeachingAssistant", "ResearchAssistant",
	"ResearchGroup", "Course", "GraduateCourse", "Publication", "Department", "University",
	"advisor", "doctoralDegreeFrom", "emailAddress", "headOf", "mastersDegreeFrom", "memberOf",
	"name", "publicationAuthor", "researchInterest", "subOrganizationOf", "takesCourse",
	"teacherOf", "teachingAssistantOf", "telephone", "undergraduateDegreeFrom", "worksFor",
}

// A term is the number of an RDF term within one batch.
type term = uint32

// A sheet is a batch that is being written, with the numbers of the terms that
// recur in it.
type sheet struct {
	rdf.Batch
	words     [wordCount]term
	rdfType   term
	mentioned []mention // universities that the batch names and has not typed
	scratch   []byte
}

type mention struct {
	university int
	term       term
}

func (s *sheet) reset() {
	s.Reset()
	s.words, s.mentioned = [wordCount]term{}, s.mentioned[:0]
	s.rdfType = s.intern(append(s.scratch[:0], "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"...))
}

// intern takes a term that was built on s.scratch.
func (s *sheet) intern(text []byte) term {
	s.scratch = text
	n, _ := s.Intern(text)
	return n
}

func (s *sheet) word(w word) term {
	if s.words[w] == 0 {
		text := append(append(s.scratch[:0], "<"+Namespace...), localNames[w]...)
		s.words[w] = s.intern(append(text, '>'))
	}
	return s.words[w]
}

func (s *sheet) add(subject term, property word, object term) {
	s.Quads = append(s.Quads, [4]uint32{subject, s.word(property), object})
}

func (s *sheet) addType(subject term, class word) {
	s.Quads = append(s.Quads, [4]uint32{subject, s.rdfType, s.word(class)})
}

// label returns the literal "{stem}{i}{suffix}".
func (s *sheet) label(stem string, i int, suffix string) term {
	text := appendNumbered(append(s.scratch[:0], '"'), stem, i)
	return s.intern(append(append(text, suffix...), '"'))
}

// child returns the IRI {parent}/{class}{i}, and gives it its class.
func (s *sheet) child(parent term, class word, i int) term {
	text := append(s.scratch[:0], s.Bytes(parent)...)
	text[len(text)-1] = '/'
	child := s.intern(append(appendNumbered(text, localNames[class], i), '>'))
	s.addType(child, class)
	return child
}

// namedChild is child with a ub:name.
func (s *sheet) namedChild(parent term, class word, i int) term {
	child := s.child(parent, class, i)
	s.add(child, name, s.label(localNames[class], i, ""))
	return child
}

func (s *sheet) university(u int) term {
	known := s.Terms()
	t := s.intern(append(appendNumbered(s.scratch[:0], "<http://www.University", u), ".edu>"...))
	if s.Terms() > known {
		s.mentioned = append(s.mentioned, mention{u, t})
	}
	return t
}

func appendNumbered(dst []byte, stem string, i int) []byte {
	return strconv.AppendInt(append(dst, stem...), int64(i), 10)
}
