package reasoner

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/reasoner/internal/database"
	"github.com/scops/scops/reasoner/internal/syntax"
)

// A Program is Datalog rules and facts, in memory. More can be added between
// runs. It is not safe for concurrent use.
type Program struct {
	db      *database.Database
	reader  *syntax.Reader
	memory  int64
	account *budget.Account
	// besideRules marks the relations with a fact in a text that also has rules
	// or a query. A rewriting stands in for those texts, so it repeats the facts.
	besideRules map[*database.Relation]bool
}

// NewProgram returns an empty program whose facts, stored and derived, may take
// so many bytes. Zero sets no limit.
func NewProgram(memory int64) *Program {
	if memory <= 0 {
		memory = math.MaxInt64
	}
	account := budget.New(nil, memory, "--memory")
	db := database.New(account)
	return &Program{
		db:          db,
		reader:      syntax.NewReader(db),
		memory:      memory,
		account:     account,
		besideRules: map[*database.Relation]bool{},
	}
}

// Parse adds the rules, the facts and the query of a text, which it reads as a
// stream. The name of the file serves only in errors. A fault in the text is a
// [*SyntaxError], and the statements before it stay in the program.
func (p *Program) Parse(ctx context.Context, file string, text io.Reader) error {
	rules, goal := len(p.db.AllRules), p.reader.Goal
	sizes := make([]int, len(p.db.Relations))
	for i, r := range p.db.Relations {
		sizes[i] = r.Size()
	}
	if err := p.reader.Read(ctx, file, text); err != nil {
		return err
	}
	if len(p.db.AllRules) > rules || p.reader.Goal != goal {
		for i, r := range p.db.Relations {
			if i >= len(sizes) || r.Size() > sizes[i] {
				p.besideRules[r] = true
			}
		}
	}
	return p.reader.Stratified()
}

// A Table says how to read facts from CSV or TSV.
type Table = syntax.Table

// ParseTable adds a fact for each line of a table. A field is an integer or a
// symbol if it is spelled as one, and otherwise a string.
func (p *Program) ParseTable(ctx context.Context, file string, text io.Reader, table Table) error {
	return p.reader.ReadTable(ctx, file, text, table)
}

// Add adds a fact. Each argument is an int, an int64, a string or a [Symbol].
func (p *Program) Add(predicate string, args ...any) error {
	if err := syntax.Definable(predicate); err != nil {
		return err
	}
	row := make([]tuple.ID, len(args))
	for i, arg := range args {
		var err error
		if row[i], err = p.encode(arg); err != nil {
			return fmt.Errorf("argument %d of %s: %w", i+1, predicate, err)
		}
	}
	return p.db.Relation([]byte(predicate), len(row)).Add(row)
}
