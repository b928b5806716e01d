package main

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/demshep/demshep/internal/vector"
)

func TestTextKeepsEveryByteInJSON(t *testing.T) {
	pieces := []string{"a", "ñ", "😀", "\U0001f480", "\xf1", "\xff", "\x80", `"`, `\`, `\udc80`, "\n", "\ufffd"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var text wireText
		for range random.IntN(6) {
			text += wireText(pieces[random.IntN(len(pieces))])
		}
		encoded, err := json.Marshal(text)
		var decoded wireText
		if err = errors.Join(err, json.Unmarshal(encoded, &decoded)); err != nil || decoded != text {
			t.Fatalf("%q travels as %s and arrives as %q (%v)", text, encoded, decoded, err)
		}
	}
}

func TestTextTellsAPairOfSurrogatesFromAByte(t *testing.T) {
	var decoded wireText
	if err := json.Unmarshal([]byte(`"\ud83d\udc80\udc80"`), &decoded); err != nil || decoded != "\U0001f480\x80" {
		t.Errorf("got %q (%v)", decoded, err)
	}
}

func TestABatchUnpacksWholeOrNotAtAll(t *testing.T) {
	types := []vector.FieldType{vector.Integer, vector.Real, vector.Date}
	batch := vector.Batch{
		IDs:        []int64{7, -1},
		Geometries: [][]byte{{1, 2, 3}, {}},
		Columns: []vector.Column{
			{Null: []bool{false, true}, Integers: []int64{1<<53 + 1, 0}},
			{Null: []bool{true, false}, Reals: []float64{0, 0.1}},
			{Null: []bool{false, false}, Texts: []string{"", "2020/02/29"}},
		},
	}
	packed := packBatch(batch, types)
	if unpacked, err := unpackBatch(packed, 2, types); err != nil || !reflect.DeepEqual(unpacked, batch) {
		t.Errorf("got %+v (%v)", unpacked, err)
	}
	for size := range len(packed) {
		if _, err := unpackBatch(packed[:size], 2, types); !errors.Is(err, errMalformed) {
			t.Errorf("a batch cut to %d bytes gives %v", size, err)
		}
	}
	if _, err := unpackBatch(append(packed, 0), 2, types); !errors.Is(err, errMalformed) {
		t.Errorf("a batch with a byte too many gives %v", err)
	}
}
