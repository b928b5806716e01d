package main

import (
	"os"
	"testing"
)

func TestThePackageHasTheKeywordsOfTheTables(t *testing.T) {
	stored, err := os.ReadFile("../../python/demshep/_keywords.py")
	if err != nil {
		t.Fatal(err)
	}
	if string(stored) != module() {
		t.Error("python/demshep/_keywords.py is stale; run go generate ./core/jobs")
	}
}
