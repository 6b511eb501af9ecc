// Package constant gives IDs to the constants of a Datalog text (integers,
// symbols and strings) and compares and calculates with them as gringo does.
package constant

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/internal/budget"
	"github.com/scops/scops/internal/tuple"
)

// An ID's kind tells how to read its serial number. Nearly all integers are
// their own serial, so they need no look-up and their tuples pack tightly.
const (
	natural  = tuple.IRI     // the integer plus one, since the zero ID is no value
	negative = tuple.Blank   // the integer's magnitude
	large    = tuple.Literal // an index into Table.large
	spelled  = tuple.Other   // an index into Table.ends

	maxInline = 1<<61 - 2
)

// Inf and Sup are the least and the greatest of all constants.
const (
	Inf = spelled | iota
	Sup
)

// A Table holds the constants of one program. It is an [ast.Domain], and safe
// for concurrent use except that Intern needs it to itself.
type Table struct {
	account *budget.Account

	// Symbols and strings are kept as a program spells them, end to end, and
	// found by open addressing. None of this holds a pointer for the collector.
	text  []byte
	ends  []int    // constant i is text[ends[i]:ends[i+1]]
	slots []uint64 // the upper half of a hash, then i+1; zero if free

	mu       sync.RWMutex
	large    []int64
	largeIDs map[int64]tuple.ID
}

// NewTable returns a table that charges its growth to account.
func NewTable(account *budget.Account) *Table {
	t := &Table{account: account, ends: []int{0}, slots: make([]uint64, 64), largeIDs: map[int64]tuple.ID{}}
	for _, spelling := range [][]byte{[]byte("#inf"), []byte("#sup")} {
		hash := xxh3.Hash(spelling)
		t.insert(t.find(spelling, hash), hash, spelling)
	}
	return t
}

// Natural returns the ID of a number of at most 18 digits.
func Natural(n uint64) tuple.ID { return natural | tuple.ID(n+1) }

// Integer returns the ID of any integer.
func (t *Table) Integer(n int64) tuple.ID {
	if uint64(n) <= maxInline {
		return Natural(uint64(n))
	}
	return t.unusual(n)
}

func (t *Table) unusual(n int64) tuple.ID {
	if n < 0 && n >= -maxInline {
		return negative | tuple.ID(-n)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	id, known := t.largeIDs[n]
	if !known {
		id = large | tuple.ID(len(t.large))
		t.large, t.largeIDs[n] = append(t.large, n), id
	}
	return id
}

// AsInteger returns the value of id, if it is an integer.
func (t *Table) AsInteger(id tuple.ID) (int64, bool) {
	if id < negative {
		return int64(id) - 1, true
	}
	return t.asUnusual(id)
}

func (t *Table) asUnusual(id tuple.ID) (int64, bool) {
	switch id.Kind() {
	case negative:
		return -int64(id.Serial()), true
	case large:
		t.mu.RLock()
		defer t.mu.RUnlock()
		return t.large[id.Serial()], true
	default:
		return 0, false
	}
}

// Intern returns the ID of a symbol, or of a string as [AppendQuoted] spells it.
func (t *Table) Intern(spelling []byte) (tuple.ID, error) {
	hash := xxh3.Hash(spelling)
	slot := t.find(spelling, hash)
	if entry := t.slots[slot]; entry != 0 {
		return spelled | tuple.ID(uint32(entry)-1), nil
	}
	if len(t.ends) > math.MaxInt32 {
		return tuple.None, errors.New("a program can have at most 2,147,483,647 symbols and strings")
	}
	const overhead = 32 // an end, and three slots on average
	if err := t.account.Charge(int64(len(spelling)) + overhead); err != nil {
		return tuple.None, err
	}
	return t.insert(slot, hash, spelling), nil
}

// Has reports whether a spelling has been interned.
func (t *Table) Has(spelling []byte) bool {
	return t.slots[t.find(spelling, xxh3.Hash(spelling))] != 0
}

// find returns the slot that holds a spelling, or the free one where it belongs.
func (t *Table) find(spelling []byte, hash uint64) uint64 {
	mask := uint64(len(t.slots) - 1)
	for slot := hash >> 32 & mask; ; slot = (slot + 1) & mask {
		entry := t.slots[slot]
		if entry == 0 || entry>>32 == hash>>32 && bytes.Equal(t.spelling(tuple.ID(uint32(entry)-1)), spelling) {
			return slot
		}
	}
}

func (t *Table) insert(slot, hash uint64, spelling []byte) tuple.ID {
	count := len(t.ends)
	if need := len(t.text) + len(spelling); need > cap(t.text) {
		t.text = append(make([]byte, 0, 2*need), t.text...) // append alone grows by a quarter, and copies often
	}
	t.text = append(t.text, spelling...)
	t.ends = append(t.ends, len(t.text))
	t.slots[slot] = hash>>32<<32 | uint64(count)
	if 2*count > len(t.slots) {
		t.rehash()
	}
	return spelled | tuple.ID(count-1)
}

func (t *Table) rehash() {
	slots := make([]uint64, 2*len(t.slots))
	mask := uint64(len(slots) - 1)
	for _, entry := range t.slots {
		if entry == 0 {
			continue
		}
		slot := entry >> 32 & mask
		for slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		slots[slot] = entry
	}
	t.slots = slots
}

func (t *Table) spelling(id tuple.ID) []byte {
	i := id.Serial()
	return t.text[t.ends[i]:t.ends[i+1]]
}

// Append appends a constant as a program spells it.
func (t *Table) Append(text []byte, id tuple.ID) []byte {
	if n, ok := t.AsInteger(id); ok {
		return strconv.AppendInt(text, n, 10)
	}
	return append(text, t.spelling(id)...)
}

// Format implements [ast.Domain].
func (t *Table) Format(id tuple.ID) string { return string(t.Append(nil, id)) }
