package counts

import (
	"reflect"
	"slices"
	"testing"

	"handoffsim/sim"
)

func TestEveryCountIsInTheLine(t *testing.T) {
	var want sim.Counts
	counts := reflect.ValueOf(&want).Elem()
	for i, field := range reflect.VisibleFields(counts.Type()) {
		if !field.Anonymous {
			counts.FieldByIndex(field.Index).SetInt(int64(100 + i))
		}
	}
	got, err := Decode(Encode(&sim.Result{Counts: want, Unfinished: 7, Segments: []sim.Counts{want}}))
	if err != nil || got.Counts != want || got.Unfinished != 7 || !slices.Equal(got.Segments, []sim.Counts{want}) {
		t.Errorf("%v\n got %+v\nwant %+v", err, got, want)
	}
}
