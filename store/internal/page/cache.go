package page

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// A cache keeps decoded pages within a number of bytes. Pages never change, so
// nothing in it is ever stale. A hit takes no lock and writes no shared memory
// but for one flag; eviction is CLOCK, over the buckets.
type cache struct {
	buckets []atomic.Pointer[entry]
	limit   int64
	bytes   atomic.Int64
	misses  atomic.Int64

	mu   sync.Mutex
	hand int
}

type entry struct {
	key   Number
	value any
	next  atomic.Pointer[entry]
	used  atomic.Bool
	bytes int64
}

// derived marks the key of something computed from a page.
const derived Number = 1 << 63

func newCache(limit int64) *cache {
	// Pages are numbered in sequence, so their low bits are a perfect hash.
	size := 1 << bits.Len64(uint64(max(limit>>14, 255)))
	return &cache{buckets: make([]atomic.Pointer[entry], size), limit: limit}
}

func (c *cache) bucket(key Number) *atomic.Pointer[entry] {
	return &c.buckets[key&Number(len(c.buckets)-1)]
}

func (c *cache) get(key Number) any {
	for e := c.bucket(key).Load(); e != nil; e = e.next.Load() {
		if e.key == key {
			if !e.used.Load() {
				e.used.Store(true)
			}
			return e.value
		}
	}
	return nil
}

func (c *cache) add(key Number, value any, bytes int64) {
	const overhead = 128
	c.misses.Add(1)
	if bytes += overhead; bytes > c.limit {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.get(key) != nil {
		return
	}
	for c.bytes.Load()+bytes > c.limit {
		c.hand = (c.hand + 1) % len(c.buckets)
		c.unlink(&c.buckets[c.hand], func(e *entry) bool { return !e.used.Swap(false) })
	}
	e := &entry{key: key, value: value, bytes: bytes}
	e.used.Store(true)
	e.next.Store(c.bucket(key).Load())
	c.bucket(key).Store(e)
	c.bytes.Add(bytes)
}

// drop forgets a page and what was derived from it.
func (c *cache) drop(n Number) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unlink(c.bucket(n), func(e *entry) bool { return e.key&^derived == n })
}

// unlink leaves the link out of a removed entry intact, for readers standing on it.
func (c *cache) unlink(link *atomic.Pointer[entry], remove func(*entry) bool) {
	for e := link.Load(); e != nil; e = e.next.Load() {
		if remove(e) {
			link.Store(e.next.Load())
			c.bytes.Add(-e.bytes)
		} else {
			link = &e.next
		}
	}
}
