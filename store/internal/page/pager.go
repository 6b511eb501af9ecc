// Package page keeps numbered, immutable pages in Pebble, and commits them.
//
// A page is written once and its number is never used again. A commit adds
// pages, names those it replaces, and sets a root that leads to the rest. So a
// snapshot is just an old root, and a cached page is right in every snapshot.
// Replaced pages are deleted once no pinned commit can reach them.
package page

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/scops/scops/store/internal/disk"
)

// A Number names a page. Zero is no page.
type Number uint64

// A Pager reads and commits pages. Begin and Close are for one
// goroutine at a time; all else is safe for concurrent use.
type Pager struct {
	db     *disk.DB
	cache  *cache
	writer atomic.Pointer[Writer]

	mu   sync.Mutex
	head *Head
	pins map[uint64]int

	// These belong to the writer.
	next    Number
	garbage []garbage // by commit
	ready   bool      // the fields above agree with the disk
}

// Open reads the last commit. The pager takes over the database.
func Open(db *disk.DB, cacheBytes int64) (*Pager, error) {
	p := &Pager{db: db, cache: newCache(cacheBytes), pins: map[uint64]int{}}
	err := p.readHead()
	if err == nil {
		err = db.CheckLabel(p.head.Commit)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close(0))
	}
	// Damage or a full disk must not keep anyone from reading what can be read.
	if orphans, err := p.hasOrphans(); err == nil && orphans && !db.Config().ReadOnly {
		p.warn(p.prepare())
	}
	return p, nil
}

func (p *Pager) readHead() error {
	head := &Head{next: 1}
	if _, err := p.db.Get([]byte{headKey}, head.decode); errors.Is(err, ErrMalformed) {
		return p.db.Damaged("the record of the last commit is malformed")
	} else if err != nil {
		return err
	}
	p.next = max(p.next, head.next)
	p.publish(head)
	return nil
}

func (p *Pager) publish(head *Head) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.head = head
}

// hasOrphans looks for pages that were ingested for a commit that never came.
func (p *Pager) hasOrphans() (found bool, err error) {
	err = p.db.Scan(p.head.next.key(), []byte{pageKey + 1}, func(_, _ []byte) bool {
		found = true
		return false
	})
	return found, err
}

// prepare readies the pager for a write, recovering from a failed one.
func (p *Pager) prepare() error {
	reopened, err := p.db.Writable()
	if p.ready = p.ready && !reopened; p.ready || err != nil {
		return err
	}
	if err := p.readHead(); err != nil {
		return err
	}
	orphans, err := p.hasOrphans()
	if err == nil && orphans {
		err = p.db.Excise(p.head.next.key(), []byte{pageKey + 1})
	}
	if err != nil {
		return err
	}
	p.garbage, err = p.readGarbage(p.head.Commit)
	p.ready = err == nil
	return err
}

// Pin returns the last commit, whose pages stay until Unpin.
func (p *Pager) Pin() *Head {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pins[p.head.Commit]++
	return p.head
}

// Unpin undoes one Pin.
func (p *Pager) Unpin(head *Head) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pins[head.Commit]--; p.pins[head.Commit] == 0 {
		delete(p.pins, head.Commit)
	}
}

// Load returns a page as decode gives it, with its size in memory. A page must
// always be decoded the same way, and decode must not keep its argument.
func Load[T any](p *Pager, n Number, decode func([]byte) (*T, int64, error)) (*T, error) {
	if value, ok := p.cache.get(n).(*T); ok {
		return value, nil
	}
	var value *T
	var bytes int64
	var malformed error
	err := p.read(n, func(data []byte) error {
		value, bytes, malformed = decode(data)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if malformed != nil {
		return nil, p.Damaged(fmt.Sprintf("page %d: %v", n, malformed))
	}
	p.cache.add(n, value, bytes)
	return value, nil
}

// Derive returns something computed from a page, and caches it beside the page.
// A page has at most one such thing.
func Derive[T any](p *Pager, n Number, compute func() (*T, int64)) *T {
	if value, ok := p.cache.get(n | derived).(*T); ok {
		return value
	}
	value, bytes := compute()
	p.cache.add(n|derived, value, bytes)
	return value
}

// read lends a page's bytes to use.
func (p *Pager) read(n Number, use func([]byte) error) error {
	if w := p.writer.Load(); w != nil && n >= w.first {
		return w.read(n, use)
	}
	found, err := p.db.Get(n.key(), use)
	if err == nil && !found {
		return p.Damaged(fmt.Sprintf("page %d is missing", n))
	}
	return err
}

// Damaged returns the error for pages that make no sense.
func (p *Pager) Damaged(what string) error { return p.db.Damaged(what) }

// Usage tells how the pager is doing.
type Usage struct {
	Commit                  uint64
	Pins                    int
	CacheBytes, CacheMisses int64
}

// Usage returns the current figures.
func (p *Pager) Usage() Usage {
	p.mu.Lock()
	defer p.mu.Unlock()
	usage := Usage{Commit: p.head.Commit, CacheBytes: p.cache.bytes.Load(), CacheMisses: p.cache.misses.Load()}
	for _, count := range p.pins {
		usage.Pins += count
	}
	return usage
}

// Close tidies up and closes the database.
func (p *Pager) Close() error {
	if !p.ready {
		return p.db.Close(0)
	}
	// Every commit is durable already, so a failure here loses nothing.
	if edits := p.collect(); len(edits) > 0 {
		p.warn(p.db.Commit(nil, edits))
	}
	return p.db.Close(p.head.Commit)
}

func (p *Pager) warn(err error) {
	if err != nil {
		p.db.Config().Logger.Warn("tidying the database", "error", err)
	}
}
