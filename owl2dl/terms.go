package owl2dl

import (
	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/owl2dl/internal/terms"
)

type (
	// A Snapshot is the asserted quads as one commit left them.
	Snapshot = terms.Snapshot
	// Terms is one query's dictionary: the stored terms, and those that the
	// query names or computes. It also gives rules the values of literals.
	Terms = terms.Table
)

// NewTerms returns a dictionary for one query, which charges the account for
// the terms that it adds.
func NewTerms(stored terms.Dictionary, account *budget.Account) *Terms {
	return terms.NewTable(stored, account.Charge)
}
