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

func TestGroupsAreInTheLineAndMustAgree(t *testing.T) {
	want := sim.Result{Groups: []sim.Result{{FrameSquares: 4}, {Unfinished: 3, Segments: make([]sim.Counts, 2)}}}
	want.Groups[1].Frames = 5
	want.Groups[1].PacketDelays.Add(12, 5)
	got, err := Decode(Encode(&want))
	if err != nil || !reflect.DeepEqual(got, want) || !Agree(&got, &want) {
		t.Fatalf("%v\n got %+v\nwant %+v", err, got, want)
	}
	got.Groups[1].Frames++
	if Agree(&got, &want) {
		t.Error("runs agree although a group differs")
	}
	if _, err := Decode([]byte("idle=0 group.9.idle=0")); err == nil {
		t.Error("a line that skips groups was read")
	}
}
