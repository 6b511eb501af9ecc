package bench

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/scops/scops/lubm"
)

// A Verdict is what checking an answer found.
type Verdict string

// The verdicts. A query is timed only after one of the first three.
const (
	Correct    Verdict = "correct"    // equal to the known answer
	Agreed     Verdict = "agreed"     // no answer is known, and all stores give this one
	Unchecked  Verdict = "unchecked"  // no answer is known, and no other store gave one
	Incomplete Verdict = "incomplete" // rows are missing
	Unsound    Verdict = "unsound"    // there are rows that do not belong
	Wrong      Verdict = "wrong"      // both, or a count that differs from the rows
	Disputed   Verdict = "disputed"   // no answer is known, and the stores differ
	Failed     Verdict = "failed"     // no answer came
)

func (v Verdict) passed() bool { return v == Correct || v == Agreed || v == Unchecked }

// An answer is what one store returned.
type answer struct {
	rows   []string // sorted
	digest string
	count  int // what the store says as COUNT(*)
}

// check puts a query to every store for the first time and judges the answers.
func check(ctx context.Context, stores []*client, q lubm.Query, universities int) []Result {
	results := make([]Result, len(stores))
	answers := make([]*answer, len(stores))
	for i, store := range stores {
		results[i].Query = q.Name
		var err error
		if answers[i], err = firstRun(ctx, store, q.Text, &results[i]); err != nil {
			results[i].Verdict, results[i].Detail = Failed, err.Error()
		}
	}
	given := slices.DeleteFunc(slices.Clone(answers), func(a *answer) bool { return a == nil })
	want, known := q.Answer(universities)
	for i, a := range answers {
		r := &results[i]
		switch {
		case a == nil:
			continue
		case known:
			r.Verdict, r.Detail = a.judge(want, given)
		case len(given) == 1:
			r.Verdict = Unchecked
		case slices.ContainsFunc(given, func(other *answer) bool { return other.digest != a.digest }):
			r.Verdict, r.Detail = Disputed, fmt.Sprintf("%d rows, digest %s", len(a.rows), a.digest)
		default:
			r.Verdict = Agreed
		}
		if r.Verdict.passed() && a.count != len(a.rows) {
			r.Verdict, r.Detail = Wrong, fmt.Sprintf("counts %d but returns %d rows", a.count, len(a.rows))
		}
	}
	return results
}

func firstRun(ctx context.Context, store *client, query string, result *Result) (*answer, error) {
	rows, took, err := store.rows(ctx, query)
	if err != nil {
		return nil, err
	}
	result.Rows, result.All.First = len(rows), milliseconds(took)
	counts, took, err := store.rows(ctx, counting(query))
	if err != nil {
		return nil, fmt.Errorf("as a count: %w", err)
	}
	result.Count.First = milliseconds(took)
	if len(counts) != 1 {
		return nil, fmt.Errorf("as a count: %d rows instead of one", len(counts))
	}
	count, err := strconv.Atoi(counts[0])
	if err != nil {
		return nil, fmt.Errorf("as a count: %w", err)
	}
	return &answer{rows, lubm.Digest(rows), count}, nil
}

// judge compares a with the known answer. Only its digest is on record, so
// the rows that are missing or extra can be told exactly when some store has it.
func (a *answer) judge(want lubm.Answer, given []*answer) (Verdict, string) {
	if len(a.rows) == want.Rows && (want.Digest == "" || a.digest == want.Digest) {
		return Correct, ""
	}
	missing, extra := max(want.Rows-len(a.rows), 0), max(len(a.rows)-want.Rows, 0)
	detail := fmt.Sprintf("%d rows instead of the known %d", len(a.rows), want.Rows)
	if right := slices.IndexFunc(given, func(other *answer) bool { return other.digest == want.Digest }); right >= 0 {
		shared := countShared(a.rows, given[right].rows)
		missing, extra = want.Rows-shared, len(a.rows)-shared
		detail = fmt.Sprintf("%d of %d rows missing, %d extra", missing, want.Rows, extra)
	}
	switch {
	case missing > 0 && extra == 0:
		return Incomplete, detail
	case extra > 0 && missing == 0:
		return Unsound, detail
	}
	return Wrong, detail
}

// countShared returns the size of the intersection of two sorted bags.
func countShared(a, b []string) (shared int) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			a, b, shared = a[1:], b[1:], shared+1
		}
	}
	return shared
}
