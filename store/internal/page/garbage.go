package page

import (
	"encoding/binary"

	"github.com/scops/scops/store/internal/disk"
)

// garbage lists the pages that only commits before one use.
type garbage struct {
	commit uint64
	pages  []Number
}

func encodeNumbers(sorted []Number) (data []byte) {
	var previous Number
	for _, n := range sorted {
		data, previous = binary.AppendUvarint(data, uint64(n-previous)), n
	}
	return data
}

func decodeNumbers(data []byte) (numbers []Number, ok bool) {
	var n Number
	for len(data) > 0 {
		step, size := binary.Uvarint(data)
		if size <= 0 {
			return nil, false
		}
		n += Number(step)
		numbers, data = append(numbers, n), data[size:]
	}
	return numbers, true
}

func (p *Pager) readGarbage(through uint64) (lists []garbage, err error) {
	ok := true
	err = p.db.Scan([]byte{garbageKey}, key(garbageKey, through+1), func(key, value []byte) bool {
		list := garbage{commit: keyNumber(key)}
		list.pages, ok = decodeNumbers(value)
		lists = append(lists, list)
		return ok
	})
	if !ok {
		return nil, p.db.Damaged("a list of replaced pages is malformed")
	}
	return lists, err
}

// unreachable returns the garbage that no reader can reach, now or later.
func (p *Pager) unreachable() []garbage {
	p.mu.Lock()
	defer p.mu.Unlock()
	oldest, n := p.head.Commit, 0
	for commit := range p.pins {
		oldest = min(oldest, commit)
	}
	for n < len(p.garbage) && p.garbage[n].commit <= oldest {
		n++
	}
	return p.garbage[:n]
}

// collect returns the edits that delete the unreachable pages, and forgets
// them. If the edits fail, prepare reads the lists again.
func (p *Pager) collect() (edits []disk.Edit) {
	lists := p.unreachable()
	for _, list := range lists {
		edits = append(edits, disk.Edit{Key: key(garbageKey, list.commit)})
		for _, n := range list.pages {
			edits = append(edits, disk.Edit{Key: n.key()})
			p.cache.drop(n)
		}
	}
	p.garbage = p.garbage[len(lists):]
	return edits
}

// shrink gives disk space back at once if a good part of the database is
// unreachable. Pebble would wait for later writes to prompt a compaction.
func (p *Pager) shrink() {
	const fewPages, typicalPage, goodPart = 256, 4 << 10, 4
	var pages int64
	for _, list := range p.unreachable() {
		pages += int64(len(list.pages))
	}
	if pages < fewPages || pages*typicalPage < p.db.Size()/goodPart {
		return
	}
	err := p.db.Commit(nil, p.collect())
	if err == nil {
		err = p.db.Compact()
	}
	p.ready = err == nil
	p.warn(err)
}
