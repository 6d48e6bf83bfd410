package store

import "testing"

func TestTheReportOfAJobThatStartedLaterAndEndedSoonerIsRecognised(t *testing.T) {
	dir := t.TempDir()
	open := func(text string) *Store {
		s, err := Open(dir, planned(t, text))
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	slow, quick := open("runs = 1000"), open("runs = 2")
	if id, _ := slow.OtherReporter(quick.manifest.Scenario); id != quick.manifest.ID {
		t.Errorf("the report is said to be of job %q, and is of %s", id, quick.manifest.ID)
	}
	if id, _ := slow.OtherReporter(slow.manifest.Scenario); id != "" {
		t.Errorf("a job's own report is said to be of job %s", id)
	}
}
