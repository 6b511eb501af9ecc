package tuple

// Merge returns the union of two sorted sets of tuples, in new memory.
func Merge(a, b Columns) Columns {
	na, nb := a.Len(), b.Len()
	out := make(Columns, len(a))
	for k := range out {
		out[k] = make([]ID, na+nb)
	}
	var i, j, n int
	switch len(a) {
	case 1:
		i, j, n = mergeSingles(out[0], a[0], b[0])
	case 2:
		i, j, n = mergePairs(out, a, b)
	default:
		for ; i < na && j < nb; n++ {
			order, from, row := compareRows(a, i, b, j), a, i
			if order > 0 {
				from, row = b, j
			}
			for k := range out {
				out[k][n] = from[k][row]
			}
			i, j = i+oneIf(order <= 0), j+oneIf(order >= 0)
		}
	}
	out.Truncate(n)
	out.Append(a, i, na)
	out.Append(b, j, nb)
	return out
}

func mergeSingles(out, a, b []ID) (i, j, n int) {
	for ; i < len(a) && j < len(b); n++ {
		x, y := a[i], b[j]
		out[n] = min(x, y)
		i, j = i+oneIf(x <= y), j+oneIf(y <= x)
	}
	return i, j, n
}

func mergePairs(out, a, b Columns) (i, j, n int) {
	a0, a1, b0, b1, out0, out1 := a[0], a[1], b[0], b[1], out[0], out[1]
	for ; i < len(a0) && j < len(b0); n++ {
		x0, x1, y0, y1 := a0[i], a1[i], b0[j], b1[j]
		tie := oneIf(x0 == y0)
		takeA := oneIf(x0 < y0) | tie&oneIf(x1 <= y1)
		takeB := oneIf(y0 < x0) | tie&oneIf(y1 <= x1)
		if takeA == 0 {
			x1 = y1
		}
		out0[n], out1[n] = min(x0, y0), x1
		i, j = i+takeA, j+takeB
	}
	return i, j, n
}

// oneIf compiles to a flag test, which keeps the merges free of branches that
// could not be predicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Subtract removes from the sorted set c, in place, the tuples of the sorted
// set known.
func Subtract(c, known Columns) {
	n, size := c.Len(), known.Len()
	if n == 0 || size == 0 {
		return
	}
	last, kept, at := len(c)-1, 0, 0
	key := make([]ID, 0, 8)
	for i := 0; i < n; {
		// Rows [i, end) agree in all columns but the last, as do known's [from, to).
		key = key[:0]
		end := n
		for _, column := range c[:last] {
			key, end = append(key, column[i]), RunEnd(column, i, end)
		}
		from, to := known.Narrow(at, size, key)
		at = to
		fresh := kept
		for ours, theirs := c[last], known[last]; i < end; i++ {
			id := ours[i]
			if from < to && theirs[from] < id {
				from = Gallop(theirs, from+1, to, id)
			}
			if from == to || theirs[from] != id {
				ours[kept] = id
				kept++
			}
		}
		for k, id := range key {
			for row := fresh; row < kept; row++ {
				c[k][row] = id
			}
		}
	}
	c.Truncate(kept)
}
