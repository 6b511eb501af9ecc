package settle

import (
	"testing"

	"github.com/scops/scops/owl2dl/internal/schema"
	"github.com/scops/scops/owl2dl/internal/terms"
	"github.com/scops/scops/rdf/rdfio"
	"github.com/scops/scops/store"
)

func TestTheSchemaIsReadAgainOnlyIfItOrTheEqualitiesMayHaveChanged(t *testing.T) {
	succeed := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	db, err := store.Open("", store.Options{InMemory: true})
	succeed(err)
	defer func() { succeed(db.Close()) }()
	var earlier *Outcome
	for _, c := range []struct {
		insert string
		reused bool
	}{
		{":p a owl:FunctionalProperty . :a :p :b, :c .", false},
		{":d :p :e .", true},
		{":d :p :f .", false},
		{":g :p :f .", true},
		{":q owl:inverseOf :p .", false},
	} {
		quads, err := rdfio.Parse("@prefix : <http://e/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "+c.insert, rdfio.Options{Format: rdfio.Turtle})
		succeed(err)
		_, err = db.Write(t.Context(), func(txn *store.Txn) error {
			for _, q := range quads {
				succeed(txn.Insert(q))
			}
			return nil
		})
		succeed(err)
		snapshot := db.Snapshot()
		task := Task{Snapshot: snapshot, Terms: terms.NewTable(snapshot, func(int64) error { return nil })}
		outcome, err := Ontology(t.Context(), task, schema.RL, nil, earlier)
		snapshot.Close()
		succeed(err)
		if reused := earlier != nil && outcome.Schema == earlier.Schema; reused != c.reused {
			t.Errorf("after %s, reused = %v", c.insert, reused)
		}
		earlier = outcome
	}
}
