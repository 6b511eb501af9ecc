package store

// Info describes a database.
type Info struct {
	// Format is the version of the format on disk.
	Format int
	// Commit is the number of the last commit.
	Commit uint64
	// Quads counts the triples of all graphs, and DefaultTriples those of the default graph.
	Quads, DefaultTriples int64
	// NamedGraphs counts the named graphs that hold a triple.
	NamedGraphs int64
	// Terms counts the terms ever stored, and the built-in vocabulary.
	Terms int64
	// DiskBytes is the size of the files.
	DiskBytes int64
}

// Info describes the last commit. Its cost does not depend on the number of quads.
func (s *Store) Info() (Info, error) {
	snapshot := s.Snapshot()
	defer snapshot.Close()
	triples, quads, err := snapshot.quads().Size()
	if err != nil {
		return Info{}, err
	}
	return Info{
		Format:         FormatVersion,
		Commit:         snapshot.Commit(),
		Quads:          triples + quads,
		DefaultTriples: triples,
		NamedGraphs:    snapshot.state.root.Quads.Graphs,
		Terms:          int64(snapshot.state.root.Terms.Terms()),
		DiskBytes:      s.db.Size(),
	}, nil
}

// Metrics are figures for monitoring.
type Metrics struct {
	// Commit is the number of the last commit.
	Commit uint64
	// OpenSnapshots counts those not yet closed.
	OpenSnapshots int
	// CacheBytes is the size of the decoded pages kept; CacheMisses counts the pages decoded.
	CacheBytes, CacheMisses int64

	// The rest are Pebble's. Flushes and Compactions count from when it was last
	// opened, which is at the first write and after a failed one.
	DiskBytes, MemtableBytes, WALBytes           int64
	Tables, Flushes, Compactions, CompactionDebt int64
	ReadAmplification                            int
}

// Metrics returns the current figures.
func (s *Store) Metrics() Metrics {
	usage, engine := s.pager.Usage(), s.db.Metrics()
	return Metrics{
		Commit:            usage.Commit,
		OpenSnapshots:     usage.Pins,
		CacheBytes:        usage.CacheBytes,
		CacheMisses:       usage.CacheMisses,
		DiskBytes:         int64(engine.DiskSpaceUsage()),
		MemtableBytes:     int64(engine.MemTable.Size),
		WALBytes:          int64(engine.WAL.Size),
		Tables:            engine.Total().TablesCount,
		Flushes:           engine.Flush.Count,
		Compactions:       engine.Compact.Count,
		CompactionDebt:    int64(engine.Compact.EstimatedDebt),
		ReadAmplification: engine.ReadAmp(),
	}
}
