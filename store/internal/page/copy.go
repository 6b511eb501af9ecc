package page

import (
	"context"
	"errors"
	"slices"

	"github.com/scops/scops/store/internal/disk"
)

// Copy writes the last commit to a new database in a directory. Every page is
// read, so its checksum is verified, and the copy shares no file with the
// original. Writes may go on meanwhile. A failed copy is removed.
func (p *Pager) Copy(ctx context.Context, path string, config disk.Config) error {
	head := p.Pin()
	defer p.Unpin(head)
	target, err := disk.Create(path, config)
	if err != nil {
		return err
	}
	tables, err := p.copyPages(ctx, head, target)
	if err == nil {
		err = target.Commit(tables, []disk.Edit{{Key: []byte{headKey}, Value: head.encode()}})
	}
	if err == nil {
		target.Unstage()
		err = target.Label(head.Commit)
	}
	if err != nil {
		return errors.Join(err, target.Destroy())
	}
	return target.Close(head.Commit)
}

func (p *Pager) copyPages(ctx context.Context, head *Head, target *disk.DB) (tables []*disk.Table, err error) {
	const tableBytes = 16 << 20
	lists, err := p.readGarbage(head.Commit)
	if err != nil {
		return nil, err
	}
	var dead []Number
	for _, list := range lists {
		dead = append(dead, list.pages...)
	}
	slices.Sort(dead)
	for from := Number(1); ; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var pages []disk.Edit
		bytes := 0
		err := p.db.Scan(from.key(), head.next.key(), func(key, value []byte) bool {
			n := Number(keyNumber(key))
			if _, skip := slices.BinarySearch(dead, n); !skip {
				pages = append(pages, disk.Edit{Key: n.key(), Value: slices.Clone(value)})
				bytes += len(value)
			}
			from = n + 1
			return bytes < tableBytes
		})
		if err != nil || len(pages) == 0 {
			return tables, err
		}
		table, err := target.WriteTable(func(yield func(key, value []byte) bool) {
			for _, page := range pages {
				if !yield(page.Key, page.Value) {
					return
				}
			}
		})
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
}
