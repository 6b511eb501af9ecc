// Package budget counts the memory that queries hold, so that one which needs
// too much is refused before the process runs out.
package budget

import (
	"fmt"
	"sync/atomic"
)

// An Account limits memory, and passes each charge on to its parent. It is
// safe for concurrent use. A nil Account has no limit.
type Account struct {
	parent     *Account
	limit      int64
	flag       string
	used, peak atomic.Int64
}

// New returns an account of limit bytes within parent, which may be nil. The
// flag is the one that a refusal tells the user to raise.
func New(parent *Account, limit int64, flag string) *Account {
	return &Account{parent: parent, limit: limit, flag: flag}
}

// Charge takes bytes from the account, or takes nothing and returns an *Error.
func (a *Account) Charge(bytes int64) error {
	if a == nil {
		return nil
	}
	used := a.used.Add(bytes)
	if used > a.limit {
		a.used.Add(-bytes)
		return &Error{Limit: a.limit, Flag: a.flag}
	}
	if err := a.parent.Charge(bytes); err != nil {
		a.used.Add(-bytes)
		return err
	}
	for peak := a.peak.Load(); used > peak && !a.peak.CompareAndSwap(peak, used); {
		peak = a.peak.Load()
	}
	return nil
}

// Release gives back bytes that were charged.
func (a *Account) Release(bytes int64) {
	for ; a != nil; a = a.parent {
		a.used.Add(-bytes)
	}
}

// Close gives back everything that is still charged.
func (a *Account) Close() {
	if a != nil {
		a.parent.Release(a.used.Swap(0))
	}
}

// Used returns what is charged now.
func (a *Account) Used() int64 {
	if a == nil {
		return 0
	}
	return a.used.Load()
}

// Peak returns the most that was charged at one time.
func (a *Account) Peak() int64 {
	if a == nil {
		return 0
	}
	return a.peak.Load()
}

// An Error says that a limit on memory was reached.
type Error struct {
	Limit int64
	Flag  string
}

func (e *Error) Error() string {
	return fmt.Sprintf("the query needs more than the %.4g MiB of memory allowed; raise %s or ask for less",
		float64(e.Limit)/(1<<20), e.Flag)
}
