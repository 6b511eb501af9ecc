package sparqlfront

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/scops/scops/internal/tuple"
	"github.com/scops/scops/rdf"
	"github.com/scops/scops/store"
)

// The store's metadata that the service keeps, each value as JSON. The names
// and their shapes are part of the storage format.
const (
	prefixesKey = "prefixes" // an object from name to namespace
	rulesKey    = "rules"    // an array of RuleSet
)

// mostPrefixes bounds what many uploads can make the database remember.
const mostPrefixes = 1000

func readMeta(snapshot *store.Snapshot, key string, value any) error {
	stored, err := snapshot.Meta(key)
	if err != nil || stored == "" {
		return err
	}
	if err := json.Unmarshal([]byte(stored), value); err != nil {
		return fmt.Errorf("the database's %s cannot be read: %w", key, err)
	}
	return nil
}

func writeMeta(txn *store.Txn, key string, value any) error {
	stored, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return txn.SetMeta(key, string(stored))
}

// Prefixes returns rdf, rdfs, owl and xsd, and the prefixes that loaded
// documents declared. Of two meanings for a name, the first stays.
func (s *Service) Prefixes() (map[string]string, error) {
	snapshot := s.store.Snapshot()
	defer snapshot.Close()
	return prefixesOf(snapshot)
}

func prefixesOf(snapshot *store.Snapshot) (map[string]string, error) {
	prefixes := map[string]string(rdf.CommonPrefixes())
	err := readMeta(snapshot, prefixesKey, &prefixes)
	return prefixes, err
}

func rememberPrefixes(txn *store.Txn, before *store.Snapshot, declared map[string]string) error {
	prefixes, err := prefixesOf(before)
	if err != nil {
		return err
	}
	known := len(prefixes)
	for _, name := range slices.Sorted(maps.Keys(declared)) {
		if _, taken := prefixes[name]; !taken && len(prefixes) < mostPrefixes {
			prefixes[name] = declared[name]
		}
	}
	if len(prefixes) == known {
		return nil
	}
	return writeMeta(txn, prefixesKey, prefixes)
}

// Info describes a database and how it is served.
type Info struct {
	Format int    `json:"format"`
	Commit uint64 `json:"commit"`
	Quads  int64  `json:"quads"`
	Terms  int64  `json:"terms"`
	Bytes  int64  `json:"bytes"`
	// Graphs counts the named graphs, and GraphNames has the IRIs of the first
	// thousand; a blank node is written _:label.
	Graphs     int64             `json:"graphs"`
	GraphNames []string          `json:"graphNames"`
	Prefixes   map[string]string `json:"prefixes"`
	Rules      []string          `json:"rules"`

	Reasoning         string `json:"reasoning"`
	ReadOnly          bool   `json:"readOnly"`
	UnionDefaultGraph bool   `json:"unionDefaultGraph"`
}

// Info describes the database without reading its triples.
func (s *Service) Info(ctx context.Context) (Info, error) {
	c, err := s.choose(Options{})
	if err != nil {
		return Info{}, err
	}
	stored, err := s.store.Info()
	if err != nil {
		return Info{}, err
	}
	info := Info{
		Format: stored.Format, Commit: stored.Commit, Quads: stored.Quads, Terms: stored.Terms, Bytes: stored.DiskBytes, Graphs: stored.NamedGraphs,
		Rules: []string{}, Reasoning: c.regime.String(), ReadOnly: s.config.ReadOnly, UnionDefaultGraph: s.config.UnionDefaultGraph,
	}
	sets, err := s.Rules(ctx)
	if err != nil {
		return Info{}, err
	}
	for _, set := range sets {
		info.Rules = append(info.Rules, set.Name)
	}
	snapshot := s.store.Snapshot()
	defer snapshot.Close()
	if info.Prefixes, err = prefixesOf(snapshot); err != nil {
		return Info{}, err
	}
	info.GraphNames, err = firstGraphNames(snapshot, 1000)
	return info, err
}

func firstGraphNames(snapshot *store.Snapshot, most int) ([]string, error) {
	graphs, err := snapshot.NamedGraphs()
	if err != nil {
		return nil, err
	}
	var ids []tuple.ID
	for block, err := range tuple.Blocks(graphs) {
		if err != nil {
			return nil, err
		}
		if ids = append(ids, block[0]...); len(ids) >= most {
			ids = ids[:most]
			break
		}
	}
	terms, names := make([]rdf.Term, len(ids)), make([]string, len(ids))
	if err := snapshot.Decode(ids, terms); err != nil {
		return nil, err
	}
	for i, term := range terms {
		if names[i] = string(term); term.Kind() == rdf.KindIRI {
			names[i] = term.Value()
		}
	}
	slices.Sort(names)
	return names, nil
}

// Metrics counts the work of a service.
type Metrics struct {
	// Derived and Scanned are the facts that rules have produced for queries,
	// and the stored tuples that were read or looked for, since the start.
	Derived, Scanned int64
	// MemoryBytes is what running requests are charged for now.
	MemoryBytes int64
}

// Metrics returns the service's counters.
func (s *Service) Metrics() Metrics {
	return Metrics{Derived: s.totals.Derived.Load(), Scanned: s.totals.Scanned.Load(), MemoryBytes: s.memory.Used()}
}

// Backup copies the latest commit into a new directory, beside readers and writers.
func (s *Service) Backup(ctx context.Context, dir string) error { return s.store.Backup(ctx, dir) }
