package lru

import "testing"

func TestLeastRecentlyUsedGoesFirst(t *testing.T) {
	c := New[string, int](10)
	c.Put("a", 1, 4)
	c.Put("b", 2, 4)
	c.Get("a")
	c.Put("c", 3, 4)
	c.Put("c", 4, 6)
	c.Put("heavy", 5, 11)
	for key, want := range map[string]int{"a": 1, "b": 0, "c": 4, "heavy": 0} {
		if got, ok := c.Get(key); got != want || ok != (want != 0) {
			t.Errorf("%s: got %d, %v; want %d", key, got, ok, want)
		}
	}
}
