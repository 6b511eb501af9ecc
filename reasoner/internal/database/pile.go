package database

import (
	"math"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/scops/scops/internal/tuple"
)

// A pile collects facts in any order, and sorts them once. It is built to keep
// the peak of memory low, since that comes while a large input is sorted: facts
// wait at half their size, in chunks that never need copying to grow, and move
// from there straight to their final columns.
type pile struct {
	rows  int
	full  [][]narrow // row after row
	chunk []narrow
	wide  tuple.Columns // the rows with an ID that is not narrow
}

// A narrow is an ID's kind and a serial number of 30 bits. It sorts as the ID does.
type narrow uint32

const (
	narrowSerial = 1<<30 - 1
	narrowBits   = tuple.Other | narrowSerial

	maxChunkRows = 1 << 15
	// bucketRows is about how many rows a core's cache can sort.
	bucketRows = 1 << 14
	maxBuckets = 1 << 11
)

func (n narrow) id() tuple.ID { return (tuple.ID(n)<<32 | tuple.ID(n)) & narrowBits }

func (p *pile) add(row []tuple.ID) {
	p.rows++
	if cap(p.chunk)-len(p.chunk) < len(row) {
		p.full, p.chunk = append(p.full, p.chunk), make([]narrow, 0, min(p.rows+3, maxChunkRows)*len(row))
	}
	at, all := len(p.chunk), tuple.None
	chunk := p.chunk[:at+len(row)]
	for i, id := range row {
		chunk[at+i], all = narrow(id>>32|id), all|id
	}
	if all&^narrowBits == 0 {
		p.chunk = chunk
		return
	}
	if p.wide == nil {
		p.wide = make(tuple.Columns, len(row))
	}
	for k, id := range row {
		p.wide[k] = append(p.wide[k], id)
	}
}

// sort returns the distinct facts, ascending. It uses the pile up.
func (p *pile) sort(arity int) tuple.Columns {
	columns := make(tuple.Columns, arity)
	for k := range columns {
		columns[k] = make([]tuple.ID, p.rows-p.wide.Len())
	}
	sortBuckets(columns, scatter(append(p.full, p.chunk), columns))
	new(tuple.Sorter).Sort(p.wide)
	return union(columns, p.wide)
}

// scatter copies rows into columns, grouped into buckets by the range of their
// first value. It returns where each bucket ends.
func scatter(chunks [][]narrow, columns tuple.Columns) (ends []int) {
	arity := len(columns)
	least, most := narrow(math.MaxUint32), narrow(0)
	for _, chunk := range chunks {
		for i := 0; i < len(chunk); i += arity {
			least, most = min(least, chunk[i]), max(most, chunk[i])
		}
	}
	digit := bits.Len(uint(min(columns.Len()/bucketRows, maxBuckets-1)))
	shift := uint(max(bits.Len32(uint32(most-least))-digit, 0))
	next := make([]int, 1<<digit)
	for _, chunk := range chunks {
		for i := 0; i < len(chunk); i += arity {
			next[(chunk[i]-least)>>shift]++
		}
	}
	sum := 0
	for bucket, count := range next {
		next[bucket], sum = sum, sum+count
	}
	for _, chunk := range chunks {
		for i := 0; i < len(chunk); i += arity {
			row := &next[(chunk[i]-least)>>shift]
			for k, column := range columns {
				column[*row] = chunk[i+k].id()
			}
			*row++
		}
	}
	return next
}

// sortBuckets sorts each bucket, on all cores, and closes the gaps that repeats leave.
func sortBuckets(columns tuple.Columns, ends []int) {
	buckets := make([]tuple.Columns, len(ends))
	from := 0
	for i, to := range ends {
		for _, column := range columns {
			buckets[i] = append(buckets[i], column[from:to:to])
		}
		from = to
	}
	var taken atomic.Int64
	work := func() {
		var sorter tuple.Sorter
		for i := taken.Add(1); i <= int64(len(buckets)); i = taken.Add(1) {
			sorter.Sort(buckets[i-1])
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(buckets)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()

	columns.Truncate(0)
	for _, bucket := range buckets {
		columns.Append(bucket, 0, bucket.Len())
	}
}

// union merges two sorted sets, and copies nothing if one is empty.
func union(a, b tuple.Columns) tuple.Columns {
	switch {
	case b.Len() == 0:
		return a
	case a.Len() == 0:
		return b
	}
	return tuple.Merge(a, b)
}
