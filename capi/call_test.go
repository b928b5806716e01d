package main

import (
	"context"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/demshep/demshep/core"
)

type panickingSource struct{ core.Source }

func (panickingSource) Info() core.Info {
	return core.Info{Grid: core.Grid{Width: 8, Height: 8}, Band: core.Band{Type: core.Float32}}
}

func (panickingSource) Read(core.Block) error { panic("boom") }

func TestAPanicOnAnyGoroutineBecomesAStatus(t *testing.T) {
	r := newRelay()
	places := map[string]func() error{
		"the caller's": func() error { panic("boom") },
		"the job's":    func() error { return relays{host: r}.run(nil, func(*call) error { panic("boom") }) },
		"an errand": func() error {
			return relays{host: r}.run(nil, func(*call) error { return r.do(func(*call) error { panic("boom") }) })
		},
		"a worker": func() error {
			s, err := core.NewSurface(panickingSource{}, nil, nil, core.Options{})
			if err != nil {
				return err
			}
			return s.Sample(context.Background(), []float64{1}, []float64{1}, []core.Product{core.Height}, [][]float64{{0}}, core.Monitor{})
		},
	}
	for place, body := range places {
		if got := core.Code(status(body)); got != core.CodeInternal {
			t.Errorf("a panic in %s gave status %d", place, got)
		}
	}
}

func TestEveryPublicFunctionLooksForAForkFirst(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	// These never enter Go themselves.
	exempt := []string{"demshep_last_error", "demshep_abi_version", "demshep_surface_heights"}
	declared := regexp.MustCompile(`(?m)^DEMSHEP_API .*?(demshep_\w+)\(`).FindAllStringSubmatch(read("demshep.h"), -1)
	if len(declared) <= len(exempt) {
		t.Fatal("the header's functions were not found")
	}
	entry := read("entry.c")
	for _, match := range declared {
		guarded := regexp.MustCompile(`(?m)^\w+ ` + match[1] + `\([^}]*return GO\(`)
		if !guarded.MatchString(entry) && !slices.Contains(exempt, match[1]) {
			t.Errorf("%s is missing from entry.c, or is not guarded", match[1])
		}
	}
}
