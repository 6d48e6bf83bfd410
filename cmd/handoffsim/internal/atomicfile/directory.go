package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// SyncDir makes the names in a directory survive a power cut, where the system can do that.
func SyncDir(dir string) {
	if file, err := os.Open(dir); err == nil {
		_ = file.Sync() // Windows and some network file systems refuse to sync a directory
		_ = file.Close()
	}
}

// MakeDir makes a directory and its parents, and syncs them so that they survive a power cut.
// It returns the directories that were not there before, the innermost first.
func MakeDir(dir string) (made []string, err error) {
	for missing := filepath.Clean(dir); missing != filepath.Dir(missing); missing = filepath.Dir(missing) {
		if _, err := os.Stat(missing); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		made = append(made, missing)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, path := range made {
		SyncDir(filepath.Dir(path))
	}
	return made, nil
}
