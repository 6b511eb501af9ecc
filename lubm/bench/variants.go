package bench

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/scops/scops/lubm"
)

// counting returns a query for the number of rows that query has.
func counting(query string) string {
	const count = "SELECT (COUNT(*) AS ?rows) WHERE "
	prologue, rest, _ := strings.Cut(query, "SELECT ")
	projection, pattern, _ := strings.Cut(rest, "WHERE ")
	plain := strings.HasPrefix(projection, "?") && !strings.Contains(projection, "(")
	if plain && strings.HasSuffix(strings.TrimSpace(pattern), "}") {
		return prologue + count + pattern
	}
	return prologue + count + "{ SELECT " + rest + "}"
}

// instance returns the text to send for one run of a query.
func (c Config) instance(q lubm.Query, random *rand.Rand) string {
	if !c.Vary || !q.Selective() {
		return q.Text
	}
	text := q.Text
	// The numbers are the fewest of each thing that the generator ever makes.
	for _, thing := range []struct {
		stem   string
		fewest int
	}{
		{".University", c.Universities}, {".Department", 15},
		{"/GraduateCourse", 30}, {"/AssistantProfessor", 8}, {"/AssociateProfessor", 10},
	} {
		text = strings.ReplaceAll(text, thing.stem+"0", thing.stem+strconv.Itoa(random.IntN(thing.fewest)))
	}
	return text
}
