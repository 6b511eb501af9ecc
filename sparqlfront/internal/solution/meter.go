package solution

import (
	"errors"
	"math"
	"unsafe"

	"github.com/scops/scops/internal/budget"
)

// ErrTooManyRows refuses a table whose rows 32 bits cannot number.
var ErrTooManyRows = errors.New("the query holds more than 2147483647 solutions in one sort, group or join")

// A Meter remembers what one structure has charged to an account, so that it
// can all be given back at once.
type Meter struct {
	Account *budget.Account
	held    int64
}

// Charge takes bytes from the account.
func (m *Meter) Charge(bytes int64) error {
	if err := m.Account.Charge(bytes); err != nil {
		return err
	}
	m.held += bytes
	return nil
}

// Release gives back all that was charged.
func (m *Meter) Release() {
	m.Account.Release(m.held)
	m.held = 0
}

// Grow returns s lengthened to n. It charges for new memory, which is zero,
// before it takes it.
func Grow[T any](m *Meter, s []T, n int) ([]T, error) {
	if n <= cap(s) {
		return s[:n], nil
	}
	if n > math.MaxInt32 {
		return nil, ErrTooManyRows
	}
	var element T
	size := max(n, cap(s)+cap(s)/2)
	if err := m.Charge(int64(size-cap(s)) * int64(unsafe.Sizeof(element))); err != nil {
		return nil, err
	}
	grown := make([]T, n, size)
	copy(grown, s)
	return grown, nil
}
