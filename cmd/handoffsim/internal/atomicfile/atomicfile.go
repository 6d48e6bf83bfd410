// Package atomicfile writes files that are either whole or not there, even after a power cut.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write fills a temporary file beside path, and renames it to path.
func Write(path string, fill func(io.Writer) error) error { return publish(path, fill, os.Rename) }

// WriteBytes is like [Write], but takes the file's content as bytes.
func WriteBytes(path string, content []byte) error { return Write(path, filler(content)) }

// Create is like [WriteBytes], but the file must be new. Of several processes that
// try at once, one succeeds, and the others get [fs.ErrExist].
func Create(path string, content []byte) error {
	return publish(path, filler(content), func(temporary, path string) error {
		err := os.Link(temporary, path)
		if err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
		// Some file systems have no hard links. On those, the file is created empty and then filled,
		// so a reader may see it incomplete.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		return cmp.Or(filler(content)(file), file.Sync(), file.Close())
	})
}

func filler(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// publish fills a temporary file beside path and syncs it. It then calls place to give the file its real name.
func publish(path string, fill func(io.Writer) error, place func(temporary, path string) error) error {
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	err = cmp.Or(fill(buffered), buffered.Flush(), file.Sync(), file.Close())
	if err == nil {
		err = place(file.Name(), path)
	}
	_ = os.Remove(file.Name()) // after a rename it is gone already
	if err != nil {
		return cannotWrite(path, err)
	}
	SyncDir(filepath.Dir(path))
	return nil
}

// Check says whether [Write] could create path, and leaves nothing behind.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return cannotWrite(path, errors.New("it is a directory"))
	}
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	return cmp.Or(file.Close(), os.Remove(file.Name()))
}

// cannotWrite returns an error that names the file which the user asked for, and not the temporary one.
func cannotWrite(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
