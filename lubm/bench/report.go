package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Report is the outcome of a benchmark. It marshals to JSON.
type Report struct {
	Universities int     `json:"universities"`
	Varied       bool    `json:"varied"`
	Stores       []Store `json:"stores"`
}

// A Store holds one endpoint's results, in the order of the queries.
type Store struct {
	Name       string      `json:"name"`
	Results    []Result    `json:"results"`
	Throughput *Throughput `json:"throughput,omitempty"`
}

// A Result is one store's answer to one query.
type Result struct {
	Query   string  `json:"query"`
	Rows    int     `json:"rows"`
	Verdict Verdict `json:"verdict"`
	Detail  string  `json:"detail,omitempty"`
	All     Timing  `json:"all"`   // with all rows read
	Count   Timing  `json:"count"` // as COUNT(*)
}

// A Timing is in milliseconds, from sending a query to the last byte of its answer.
type Timing struct {
	First  float64 `json:"firstMs"`
	Median float64 `json:"medianMs"`
	P95    float64 `json:"p95Ms"`
	Runs   int     `json:"runs"` // warm ones
}

// Passed reports whether every query was answered, and none wrongly.
func (r *Report) Passed() bool {
	for _, s := range r.Stores {
		if s.Throughput != nil && s.Throughput.Error != "" ||
			slices.ContainsFunc(s.Results, func(result Result) bool { return !result.Verdict.passed() }) {
			return false
		}
	}
	return true
}

// A view is one of the two ways in which each query is asked.
type view struct {
	title  string
	timing func(Result) Timing
}

var views = [...]view{
	{"All rows", func(r Result) Timing { return r.All }},
	{"As COUNT(*)", func(r Result) Timing { return r.Count }},
}

// geometricMeans returns each store's mean of medians over the queries that
// all stores passed, and how many those are.
func (r *Report) geometricMeans(v view) (means []float64, queries int) {
	means = make([]float64, len(r.Stores))
	for q := range r.Stores[0].Results {
		if slices.ContainsFunc(r.Stores, func(s Store) bool { return !s.Results[q].Verdict.passed() }) {
			continue
		}
		queries++
		for i, s := range r.Stores {
			means[i] += math.Log(v.timing(s.Results[q]).Median)
		}
	}
	for i := range means {
		means[i] = math.Exp(means[i] / float64(max(queries, 1)))
	}
	return means, queries
}

// A table has a heading row, then the others. Its first column is text.
type table struct {
	title string
	rows  [][]string
}

func (r *Report) timeTable(v view) table {
	heading := []string{"query", "rows"}
	for i, s := range r.Stores {
		heading = append(heading, s.Name+" first", "median", "p95")
		if i > 0 {
			heading = append(heading, "÷ "+r.Stores[0].Name)
		}
	}
	t := table{fmt.Sprintf("%s, LUBM(%d), in ms", v.title, r.Universities), [][]string{heading}}
	for q, base := range r.Stores[0].Results {
		row := []string{base.Query, ""}
		for i, s := range r.Stores {
			result := s.Results[q]
			cells := []string{"", string(result.Verdict), "", ""}
			if times := v.timing(result); result.Verdict.passed() {
				row[1] = strconv.Itoa(result.Rows)
				cells = []string{figure(times.First), figure(times.Median), figure(times.P95), ""}
				if base.Verdict.passed() {
					cells[3] = figure(times.Median / v.timing(base).Median)
				}
			}
			row = append(row, cells[:3+min(i, 1)]...)
		}
		t.rows = append(t.rows, row)
	}
	if means, queries := r.geometricMeans(v); queries > 0 {
		row := []string{fmt.Sprintf("geometric mean of %d", queries), ""}
		for i, mean := range means {
			row = append(row, []string{"", figure(mean), "", figure(mean / means[0])}[:3+min(i, 1)]...)
		}
		t.rows = append(t.rows, row)
	}
	return t
}

func (r *Report) tables() []table {
	tables := []table{r.timeTable(views[0]), r.timeTable(views[1])}
	if r.Stores[0].Throughput == nil {
		return tables
	}
	t := table{"Throughput on the selective queries", [][]string{{"store", "clients", "queries a second", "median ms", "p95 ms"}}}
	if r.Varied {
		t.title += ", with varying constants"
	}
	for _, s := range r.Stores {
		if m := s.Throughput; m.Error == "" {
			t.rows = append(t.rows, []string{s.Name, strconv.Itoa(m.Clients), figure(m.PerSecond), figure(m.Median), figure(m.P95)})
		}
	}
	return append(tables, t)
}

// findings says, store by store, what the checks found.
func (r *Report) findings() []string {
	var lines []string
	for _, s := range r.Stores {
		tally := map[Verdict]int{}
		var faults []string
		for _, result := range s.Results {
			tally[result.Verdict]++
			if !result.Verdict.passed() {
				faults = append(faults, fmt.Sprintf("%s, %s: %s: %s", s.Name, result.Query, result.Verdict, result.Detail))
			}
		}
		line := fmt.Sprintf("%s: %d of %d answers are known to be correct", s.Name, tally[Correct], len(s.Results))
		if n := tally[Agreed]; n > 0 {
			line += fmt.Sprintf("; all stores agree on %d more", n)
		}
		if n := tally[Unchecked]; n > 0 {
			line += fmt.Sprintf("; %d are unchecked, as none is on record for this size", n)
		}
		lines = append(append(lines, line), faults...)
		if s.Throughput != nil && s.Throughput.Error != "" {
			lines = append(lines, s.Name+", throughput: not measured: "+s.Throughput.Error)
		}
	}
	return lines
}

// Text returns the report as aligned tables for a terminal.
func (r *Report) Text() string {
	var out strings.Builder
	for _, t := range r.tables() {
		widths := make([]int, len(t.rows[0]))
		for _, row := range t.rows {
			for i, cell := range row {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell))
			}
		}
		out.WriteString(t.title + "\n")
		for _, row := range t.rows {
			line := fmt.Sprintf("%-*s", widths[0], row[0])
			for i := 1; i < len(row); i++ {
				line += fmt.Sprintf("  %*s", widths[i], row[i])
			}
			out.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		out.WriteString("\n")
	}
	return out.String() + strings.Join(r.findings(), "\n") + "\n"
}

// Markdown returns the report as Markdown tables.
func (r *Report) Markdown() string {
	escape := strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "<", "&lt;", "[", `\[`, "`", "\\`").Replace
	var out strings.Builder
	for _, t := range r.tables() {
		out.WriteString(escape(t.title) + ":\n\n")
		for i, row := range t.rows {
			for _, cell := range row {
				out.WriteString("| " + escape(cell) + " ")
			}
			out.WriteString("|\n")
			if i == 0 {
				out.WriteString("|---|" + strings.Repeat("--:|", len(row)-1) + "\n")
			}
		}
		out.WriteString("\n")
	}
	for _, line := range r.findings() {
		out.WriteString("- " + escape(line) + "\n")
	}
	return out.String()
}

// figure rounds to about three digits and never uses an exponent.
func figure(x float64) string {
	decimals := 0
	for limit := 100.0; x < limit && decimals < 2; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}
