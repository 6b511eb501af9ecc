package expr

import (
	"encoding/binary"
	"math"

	"github.com/zeebo/xxh3"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/internal/vocab"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/rdf/xsd"
)

// bucket is algebra.Bucket. Its IDs are hashes, and stand for no term.
//
// A number is compared with a float as a float, and with a double as a double,
// so numbers hash by the nearest float. For a rare decimal that is not the float
// nearest to its double; it could equal members of two buckets, and gets none.
func bucket(arg node) node {
	floatZero := xsd.Of(rdf.Literal("0", vocab.XSD+"float"))
	var key []byte
	return node{ids: map1(arg.asValues(), func(v xsd.Value) tuple.ID {
		if double, isNumber := v.Float64(); isNumber && !math.IsNaN(double) {
			promoted, _ := xsd.Add(v, floatZero).Float64()
			if float32(promoted) != float32(double) {
				return tuple.None
			}
			const sign = 1 << 31 // -0 equals 0
			key = binary.BigEndian.AppendUint32(key[:0], math.Float32bits(float32(double))&^sign)
		} else {
			key = v.AppendKey(key[:0])
		}
		return tuple.Other | tuple.ID(xxh3.Hash(key)>>3)
	})}
}
