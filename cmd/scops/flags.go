package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scops/scops/rdf"
)

// A byteSize is a flag such as 512MiB.
type byteSize int64

func (s *byteSize) Type() string { return "SIZE" }

func (s *byteSize) Set(text string) error {
	number := strings.TrimRight(text, "KMGTkmgtIiBb")
	factor, known := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
		"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}[strings.ToLower(text[len(number):])]
	size, ok := scaled(number, factor)
	if !known || !ok {
		return errors.New("expected a size such as 512MiB or 4GiB")
	}
	*s = byteSize(size)
	return nil
}

func (s *byteSize) String() string {
	size, unit := float64(*s), ""
	for _, larger := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if size >= 1024 {
			size, unit = size/1024, larger
		}
	}
	return strconv.FormatFloat(math.Round(size*10)/10, 'f', -1, 64) + unit
}

// scaled multiplies a decimal number that must not be negative.
func scaled(number string, factor float64) (int64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	x = math.Ceil(x * factor)
	return int64(x), err == nil && x >= 0 && x < math.MaxInt64
}

// A duration is a flag in seconds, or with a unit as in 500ms.
type duration time.Duration

func (d *duration) Type() string { return "TIME" }

func (d *duration) Set(text string) error {
	if nanoseconds, ok := scaled(text, float64(time.Second)); ok {
		*d = duration(nanoseconds)
		return nil
	}
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed < 0 {
		return errors.New("expected seconds, or a time such as 500ms or 2m")
	}
	*d = duration(parsed)
	return nil
}

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

// A count is a flag for a whole number that is not negative.
type count int

func (c *count) Type() string   { return "N" }
func (c *count) String() string { return strconv.Itoa(int(*c)) }

func (c *count) Set(text string) error {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return errors.New("expected a whole number, 0 or more")
	}
	*c = count(n)
	return nil
}

// An iri is a flag for an absolute IRI, with or without angle brackets.
type iri string

func (i *iri) Type() string   { return "IRI" }
func (i *iri) String() string { return string(*i) }

func (i *iri) Set(text string) error {
	if strings.HasPrefix(text, "<") && strings.HasSuffix(text, ">") {
		text = text[1 : len(text)-1]
	}
	*i = iri(text)
	return rdf.CheckIRI(text)
}

// term returns the IRI as a term, or the empty term if the flag was not given.
func (i *iri) term() rdf.Term {
	if *i == "" {
		return ""
	}
	return rdf.IRI(string(*i))
}

type choice struct {
	target  *string
	options []string
}

func (c choice) Type() string   { return "NAME" }
func (c choice) String() string { return *c.target }

func (c choice) Set(text string) error {
	if !slices.Contains(c.options, text) {
		return fmt.Errorf("expected one of %s", strings.Join(c.options, ", "))
	}
	*c.target = text
	return nil
}

// choiceFlag adds a flag that takes one of a few words, which the shell completes.
func choiceFlag(cmd *cobra.Command, target *string, name, initial, usage string, options ...string) {
	*target = initial
	cmd.Flags().Var(choice{target, options}, name, usage+": "+strings.Join(options, ", "))
	completeWith(cmd, name, options)
}

func completeWith(cmd *cobra.Command, flag string, options []string) {
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(options, cobra.ShellCompDirectiveNoFileComp))
}

// memoryFlag adds --memory. By the time the command runs, size holds its value or the default.
func memoryFlag(cmd *cobra.Command, size *byteSize) {
	cmd.Flags().Var(size, "memory", "memory for everything together (default half of the machine's)")
}

// applyEnvironment gives each flag that is not on the command line the value of
// its variable: SCOPS_MAX_QUERIES for --max-queries.
func applyEnvironment(cmd *cobra.Command) (err error) {
	flags := cmd.Flags()
	// These say what to do this once; they are not settings.
	skip := []string{"help", "version", "file", "query", "format", "out", "data", "graph", "base", "inferred", "name"}
	if places := []string{"db", "endpoint", "data"}; slices.ContainsFunc(places, flags.Changed) || cmd.Name() == "bench" {
		skip = append(skip, places...)
	}
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "SCOPS_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		value := os.Getenv(variable)
		if value == "" || flag.Changed || slices.Contains(skip, flag.Name) {
			return
		}
		values := []string{value}
		if _, repeatable := flag.Value.(pflag.SliceValue); repeatable {
			values = strings.Split(value, ",")
		}
		for _, value := range values {
			if cause := flag.Value.Set(strings.TrimSpace(value)); cause != nil {
				err = errors.Join(err, fmt.Errorf("invalid value %q for %s: %w", value, variable, cause))
			}
		}
		flag.Changed = true
	})
	return err
}
