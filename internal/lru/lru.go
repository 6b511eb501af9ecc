// Package lru is a cache that is bounded by the weight of its values.
package lru

import (
	"container/list"
	"sync"
)

// A Cache forgets what was used least recently. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	mu      sync.Mutex
	room    int64 // the weight that may still be added
	limit   int64
	entries map[K]*list.Element
	recency list.List // of entry, the latest first
}

type entry[K comparable, V any] struct {
	key    K
	value  V
	weight int64
}

// New returns a cache whose values weigh at most limit together.
func New[K comparable, V any](limit int64) *Cache[K, V] {
	return &Cache[K, V]{room: limit, limit: limit, entries: map[K]*list.Element{}}
}

// Get returns the value of a key.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	element, ok := c.entries[key]
	if !ok {
		return value, false
	}
	c.recency.MoveToFront(element)
	return element.Value.(*entry[K, V]).value, true
}

// Put replaces the value of a key. One that weighs more than the limit is not kept.
func (c *Cache[K, V]) Put(key K, value V, weight int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if old, ok := c.entries[key]; ok {
		c.remove(old)
	}
	if weight > c.limit {
		return
	}
	for c.room < weight {
		c.remove(c.recency.Back())
	}
	c.room -= weight
	c.entries[key] = c.recency.PushFront(&entry[K, V]{key, value, weight})
}

func (c *Cache[K, V]) remove(element *list.Element) {
	old := c.recency.Remove(element).(*entry[K, V])
	delete(c.entries, old.key)
	c.room += old.weight
}
