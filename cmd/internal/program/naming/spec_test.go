package naming

import (
	"errors"
	"path/filepath"
	"reflect"
	"testing"

	"handoffsim/mac"
)

func TestAFileOnAnotherDriveKeepsItsFolderAndOptions(t *testing.T) {
	folder, otherDrive := t.TempDir(), t.TempDir()
	relativePath = func(string, string) (string, error) { return "", errors.New("another drive") }
	volumeName = func(path string) string {
		if filepath.Dir(path) == otherDrive {
			return otherDrive
		}
		return ""
	}
	t.Cleanup(func() { relativePath, volumeName = filepath.Rel, filepath.VolumeName })

	spec := Spec{filepath.Join(otherDrive, "mine.py"), folder, []mac.OptionValue{{Name: "model", Value: "a.zip"}}}
	if got, err := Parse(spec.String(), ""); err != nil || !reflect.DeepEqual(got, spec) {
		t.Errorf("%s is read as %#v, %v", spec, got, err)
	}
	if name := RecorderName(spec.String()); name != "recording mine.py:model=a.zip" {
		t.Errorf("as a recording it is called %q", name)
	}
}
