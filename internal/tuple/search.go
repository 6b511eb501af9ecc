package tuple

// Gallop returns the first index in [from, to) at which the sorted ids are at
// least key, or to. It costs the logarithm of the distance moved.
func Gallop(ids []ID, from, to int, key ID) int {
	ids = ids[:to]
	for near := min(from+4, to); from < near; from++ {
		if ids[from] >= key {
			return from
		}
	}
	step := 4
	for from+step < to && ids[from+step] < key {
		from += step + 1
		step *= 2
	}
	return Bisect(ids, from, min(from+step, to), key)
}

// GallopBack returns the first index at which the sorted ids are at least key,
// given one at which they are. It costs the logarithm of the distance moved.
func GallopBack(ids []ID, at int, key ID) int {
	step := 8
	for at >= step && ids[at-step] >= key {
		at -= step
		step *= 4
	}
	return Bisect(ids, max(at-step, 0), at, key)
}

// Bisect returns what Gallop does, at a cost that does not depend on where the
// answer lies.
func Bisect(ids []ID, from, to int, key ID) int {
	for from < to {
		if mid := int(uint(from+to) >> 1); ids[mid] < key {
			from = mid + 1
		} else {
			to = mid
		}
	}
	return from
}

// Narrow returns the rows of [from, to) whose leading columns equal key. If
// there are none, both results are the place where they would be.
func (c Columns) Narrow(from, to int, key []ID) (int, int) {
	for i, id := range key {
		from = Gallop(c[i], from, to, id)
		if from == to || c[i][from] != id {
			return from, from
		}
		to = RunEnd(c[i], from, to)
	}
	return from, to
}

// RunEnd returns the end of the run of IDs equal to ids[from], at most to.
func RunEnd(ids []ID, from, to int) int {
	if ids[from] == ^None {
		return to
	}
	return Gallop(ids, from+1, to, ids[from]+1)
}

// Compare orders the leading columns of a row against key.
func (c Columns) Compare(row int, key []ID) int {
	for i, id := range key {
		if have := c[i][row]; have != id {
			if have < id {
				return -1
			}
			return 1
		}
	}
	return 0
}

// compareRows orders row i of a against row j of b.
func compareRows(a Columns, i int, b Columns, j int) int {
	for k, column := range a {
		if x, y := column[i], b[k][j]; x != y {
			if x < y {
				return -1
			}
			return 1
		}
	}
	return 0
}
