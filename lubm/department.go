package lubm

import "fmt"

// degreeUniversities is how many universities award degrees, whatever the size
// of the data set.
const degreeUniversities = 1000

type span struct{ low, high int }

// ranks gives the size of each rank of the faculty, and its members' publications.
var ranks = [...]struct{ members, publications span }{
	fullProfessor:      {span{7, 10}, span{15, 20}},
	associateProfessor: {span{10, 14}, span{10, 18}},
	assistantProfessor: {span{8, 11}, span{5, 10}},
	lecturer:           {span{5, 7}, span{0, 5}},
}

// A department writes the departments of one university, one after another.
type department struct {
	random
	*sheet
	self, phone term
	mailDomain  string

	faculty                  [len(ranks)][]term
	courses, graduateCourses []term
	publications, graduates  []term
}

func (d *department) write(s *sheet, university, index int) {
	d.sheet = s
	d.courses, d.graduateCourses = d.courses[:0], d.graduateCourses[:0]
	d.publications, d.graduates = d.publications[:0], d.graduates[:0]
	d.writeHeader(university, index)

	var members [len(ranks)]int
	faculty := 0
	for rank, r := range ranks {
		members[rank] = d.between(r.members.low, r.members.high)
		faculty += members[rank]
	}
	undergraduates := d.between(8*faculty, 14*faculty)
	graduates := d.between(3*faculty, 4*faculty)
	teaching := d.between(graduates/5, graduates/4)
	researching := d.between(graduates/4, graduates/3)
	groups := d.between(10, 20)
	head := d.below(members[fullProfessor])

	for rank, n := range members {
		d.faculty[rank] = d.faculty[rank][:0]
		for i := range n {
			d.writeFacultyMember(word(rank), i, word(rank) == fullProfessor && i == head)
		}
	}
	for i := range undergraduates {
		d.writeUndergraduate(i)
	}
	for i := range graduates {
		d.writeGraduate(i)
	}
	for i := range groups {
		d.add(d.child(d.self, researchGroup, i), subOrganizationOf, d.self)
	}
	d.writeAssistants(teaching, researching)
}

func (d *department) writeHeader(university, index int) {
	parent := d.university(university)
	if index == 0 {
		d.add(parent, name, d.label("University", university, ""))
	}
	d.mailDomain = fmt.Sprintf("@Department%d.University%d.edu", index, university)
	d.self = d.intern(fmt.Appendf(d.scratch[:0], "<http://www.%s>", d.mailDomain[1:]))
	d.phone = d.intern(append(d.scratch[:0], `"xxx-xxx-xxxx"`...))
	d.addType(d.self, departmentClass)
	d.add(d.self, name, d.label("Department", index, ""))
	d.add(d.self, subOrganizationOf, parent)
}

func (d *department) writePerson(class word, i int, affiliation word) term {
	person := d.namedChild(d.self, class, i)
	d.add(person, emailAddress, d.label(localNames[class], i, d.mailDomain))
	d.add(person, telephone, d.phone)
	d.add(person, affiliation, d.self)
	return person
}

func (d *department) writeFacultyMember(rank word, i int, head bool) {
	member := d.writePerson(rank, i, worksFor)
	d.faculty[rank] = append(d.faculty[rank], member)
	d.courses = d.writeCourses(member, course, d.courses)
	d.graduateCourses = d.writeCourses(member, graduateCourse, d.graduateCourses)
	d.writeDegree(member, undergraduateDegreeFrom)
	d.writeDegree(member, mastersDegreeFrom)
	d.writeDegree(member, doctoralDegreeFrom)
	if rank != lecturer {
		d.add(member, researchInterest, d.label("Research", d.below(30), ""))
	}
	if head {
		d.add(member, headOf, d.self)
	}
	written := ranks[rank].publications
	for n := range d.between(written.low, written.high) {
		paper := d.namedChild(member, publication, n)
		d.add(paper, publicationAuthor, member)
		d.publications = append(d.publications, paper)
	}
}

func (d *department) writeCourses(teacher term, class word, courses []term) []term {
	for range d.between(1, 2) {
		d.below(100 - len(courses))
		taught := d.namedChild(d.self, class, len(courses))
		d.add(teacher, teacherOf, taught)
		courses = append(courses, taught)
	}
	return courses
}

func (d *department) writeDegree(person term, degree word) {
	d.add(person, degree, d.university(d.below(degreeUniversities)))
}

func (d *department) writeUndergraduate(i int) {
	student := d.writePerson(undergraduateStudent, i, memberOf)
	for _, c := range d.pick(d.between(2, 4), len(d.courses)) {
		d.add(student, takesCourse, d.courses[c])
	}
	if d.below(5) == 0 {
		d.writeAdvisor(student)
	}
}

func (d *department) writeGraduate(i int) {
	student := d.writePerson(graduateStudent, i, memberOf)
	d.graduates = append(d.graduates, student)
	for _, c := range d.pick(d.between(1, 3), len(d.graduateCourses)) {
		d.add(student, takesCourse, d.graduateCourses[c])
	}
	d.writeDegree(student, undergraduateDegreeFrom)
	d.below(1)
	d.writeAdvisor(student)
	for _, p := range d.pick(d.between(0, 5), len(d.publications)) {
		d.add(d.publications[p], publicationAuthor, student)
	}
}

func (d *department) writeAdvisor(student term) {
	professors := d.faculty[d.below(int(lecturer))]
	d.add(student, advisor, professors[d.below(len(professors))])
}

func (d *department) writeAssistants(teaching, researching int) {
	students := make([]term, 0, teaching+researching)
	for _, g := range d.pick(teaching+researching, len(d.graduates)) {
		students = append(students, d.graduates[g])
	}
	for i, c := range d.pick(teaching, len(d.courses)) {
		d.addType(students[i], teachingAssistant)
		d.add(students[i], teachingAssistantOf, d.courses[c])
	}
	for _, student := range students[teaching:] {
		d.addType(student, researchAssistant)
	}
}
