package tuple_test

import (
	"testing"

	"github.com/scops/scops/internal/tuple"
)

// A grid of small IDs is what a closure looks like, and the worst case for a weak hash.
func TestAFilterExtractsAllItWasGivenAndFewOthers(t *testing.T) {
	const side = 400
	added, all := make(tuple.Columns, 2), make(tuple.Columns, 2)
	for i := range side * side {
		all[0], all[1] = append(all[0], tuple.ID(i/side)), append(all[1], tuple.ID(i%side))
		if i/side < i%side {
			added.Append(all, i, i+1)
		}
	}
	filter := tuple.NewFilter(added.Len())
	filter.Add(added)
	suspects := filter.Extract(all)
	if !tuple.IsSorted(all) || !tuple.IsSorted(suspects) || tuple.Merge(all, suspects).Len() != side*side {
		t.Error("the two parts are not the tuples in their order")
	}
	if strangers := suspects.Len() - added.Len(); strangers > added.Len()/20 {
		t.Errorf("%d strangers passed beside %d tuples", strangers, added.Len())
	}
	if tuple.Subtract(added, suspects); added.Len() > 0 {
		t.Errorf("%d tuples were missed", added.Len())
	}
}
