// Package store keeps RDF quads on disk, in Pebble, and reads them as sorted
// relations of IDs.
//
// Any number of readers each work on a [Snapshot] while one writer at a time
// makes the next commit through [Store.Write]. From the top down:
//
//	dict   terms to IDs and back
//	index  quads sorted in every order a pattern needs, and their statistics
//	tree   copy-on-write B+ trees of tuples, which hold both
//	page   immutable, numbered pages: the cache, commits, reclaiming
//	disk   Pebble in a labelled directory, made to outlive a failing disk
//
// A write of one triple and a load of a billion take the same path. They differ
// only in whether the sort spills, and in whether the new pages reach Pebble
// in a batch or in sstables. docs/storage.md describes the format.
package store
