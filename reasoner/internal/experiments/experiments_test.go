package main

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/scops/scops/internal/testkit"
)

func TestRunsThatDisagreeGiveNoFigure(t *testing.T) {
	ran := measurement{seconds: 1, answers: 3}
	if err := agree("p", ran, measurement{refused: true}, measurement{}, ran); err != nil {
		t.Error(err)
	}
	if agree("p", ran, measurement{seconds: 1, answers: 4}) == nil {
		t.Error("3 answers agree with 4")
	}
}

func TestThePlotHasAPointForEachFigure(t *testing.T) {
	runs := []measurement{{seconds: 0.1, mebibytes: 50}, {seconds: 1, mebibytes: 100}, {refused: true}, {}}
	svg := plot([]int{1e6, 2e6}, []series{{"Π2", [][]measurement{runs, runs}}})
	var parsed struct {
		Points []struct {
			Y float64 `xml:"cy,attr"`
		} `xml:"g>circle"`
	}
	if err := xml.Unmarshal(svg, &parsed); err != nil || len(parsed.Points) != 8 || !strings.Contains(string(svg), "classic refuses") {
		t.Fatalf("%d points, %v, in\n%s", len(parsed.Points), err, svg)
	}
	if quick, slow := parsed.Points[0].Y, parsed.Points[2].Y; quick != panelHeight || slow != panelHeight/2 {
		t.Errorf("on a scale from 0.1 to 10, 0.1 is drawn at %g and 1 at %g", quick, slow)
	}
}

func TestEveryQueryOfTheOntologyIsCounted(t *testing.T) {
	var out strings.Builder
	l := lab{out: &out, ontology: testkit.Suite(t, "lubm", "lubm.lp")}
	if err := l.ruleCounts(t.Context()); err != nil || strings.Count(out.String(), "| `q") != 14 {
		t.Errorf("%v, after\n%s", err, &out)
	}
}
