package sparqlfront

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/scops/scops/owl2dl"
	"github.com/scops/scops/sparqlfront/internal/exec"
	"github.com/scops/scops/store"
)

// A RuleSet is a named text of the user's rules.
type RuleSet struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// parsedRules keeps the rules that were last read, because the reasoner's
// caches know them by their address.
type parsedRules struct {
	stored string
	rules  *owl2dl.Rules
}

func (s *Service) rulesOf(snapshot *store.Snapshot) (*owl2dl.Rules, error) {
	stored, err := snapshot.Meta(rulesKey)
	if err != nil || stored == "" {
		return nil, err
	}
	if last := s.rules.Load(); last != nil && last.stored == stored {
		return last.rules, nil
	}
	var sets []RuleSet
	if err := readMeta(snapshot, rulesKey, &sets); err != nil {
		return nil, err
	}
	rules, err := parseRules(sets)
	if err == nil {
		s.rules.Store(&parsedRules{stored, rules})
	}
	return rules, err
}

func parseRules(sets []RuleSet) (*owl2dl.Rules, error) {
	files := make([]owl2dl.RuleFile, len(sets))
	for i, set := range sets {
		files[i] = owl2dl.RuleFile(set)
	}
	return owl2dl.ParseRules(files...)
}

// validateRules refuses a transaction after which the rules and the ontology
// together are not stratified.
func (s *Service) validateRules(ctx context.Context, txn *store.Txn) error {
	after, err := txn.Snapshot()
	if err != nil {
		return err
	}
	rules, err := s.rulesOf(after)
	if err != nil {
		return err
	}
	return s.reasoner.Validate(ctx, after, rules)
}

// Rules returns the user's rule sets, by name.
func (s *Service) Rules(ctx context.Context) ([]RuleSet, error) {
	snapshot := s.store.Snapshot()
	defer snapshot.Close()
	sets := []RuleSet{}
	if err := readMeta(snapshot, rulesKey, &sets); err != nil {
		return nil, err
	}
	return sets, ctx.Err()
}

// AddRules stores a rule set, in place of any of the same name. It refuses
// rules that are unsafe, or not stratified with the other rules and the ontology.
func (s *Service) AddRules(ctx context.Context, name, text string) (Change, error) {
	if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return Change{}, ofKind(KindInvalid, fmt.Errorf("%q cannot name a rule set: it must be a line of text", name))
	}
	if !utf8.ValidString(text) {
		return Change{}, ofKind(KindInvalid, errors.New("the rules are not valid UTF-8"))
	}
	return s.editRules(ctx, name, func(sets []RuleSet, at int, found bool) ([]RuleSet, error) {
		if found {
			sets[at].Text = text
			return sets, nil
		}
		return slices.Insert(sets, at, RuleSet{name, text}), nil
	})
}

// RemoveRules removes a rule set.
func (s *Service) RemoveRules(ctx context.Context, name string) (Change, error) {
	return s.editRules(ctx, name, func(sets []RuleSet, at int, found bool) ([]RuleSet, error) {
		if !found {
			return nil, ofKind(KindNotFound, fmt.Errorf("there is no rule set named %q", name))
		}
		return slices.Delete(sets, at, at+1), nil
	})
}

func (s *Service) editRules(ctx context.Context, name string, edit func(sets []RuleSet, at int, found bool) ([]RuleSet, error)) (Change, error) {
	return s.write(ctx, func(txn *store.Txn, before *store.Snapshot) error {
		var sets []RuleSet
		if err := readMeta(before, rulesKey, &sets); err != nil {
			return err
		}
		first := len(sets) == 0
		at, found := slices.BinarySearchFunc(sets, name, func(set RuleSet, name string) int { return strings.Compare(set.Name, name) })
		sets, err := edit(sets, at, found)
		if err != nil {
			return err
		}
		if len(sets) == 0 {
			return txn.SetMeta(rulesKey, "")
		}
		rules, err := parseRules(sets)
		if err != nil {
			return ofKind(KindInvalid, err)
		}
		for _, term := range rules.Terms() {
			if err := txn.Intern(term); err != nil {
				return err
			}
		}
		if err := writeMeta(txn, rulesKey, sets); err != nil || !first {
			return err
		}
		return s.validateRules(ctx, txn) // write does so only where there were rules before
	})
}

// Program returns the rules that reasoning uses, the ontology's and the user's.
func (s *Service) Program(ctx context.Context, o Options) (string, error) {
	c, err := s.choose(o)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = s.read(ctx, c, func(ctx context.Context, setting exec.Setting) error {
		view, err := s.reasoner.View(ctx, setting.Request)
		if err != nil {
			return err
		}
		return view.WriteProgram(ctx, &text)
	})
	return text.String(), err
}
