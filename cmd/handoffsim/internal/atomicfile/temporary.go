package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"time"
)

// A temporary file's name says which machine and process made it, so that one that is left over can be told.

// abandonedAfter is when another machine's temporary file counts as left over.
const abandonedAfter = time.Hour

func machine() string {
	name, _ := os.Hostname() // machines without a name count as one
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(name)))
}

func createBeside(path string) (*os.File, error) {
	name := fmt.Sprintf(".tmp-%s-%s-%d", rand.Text(), machine(), os.Getpid())
	// Unlike os.CreateTemp, this honours the umask, which shared directories rely on.
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	return file, nil
}

// Tidy removes the temporary files that killed processes have left in a directory, as far as it can.
func Tidy(dir string) {
	pattern := regexp.MustCompile(`^\.tmp-[A-Z2-7]{26}(?:-([0-9a-f]{8})-(\d+))?$`)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := pattern.FindStringSubmatch(entry.Name())
		if name == nil {
			continue
		}
		info, err := entry.Info()
		isOld := err == nil && time.Since(info.ModTime()) > abandonedAfter
		fromFirstRelease := name[1] == ""
		if isOld || fromFirstRelease || name[1] == machine() && hasEnded(name[2]) {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func hasEnded(pid string) bool {
	id, _ := strconv.Atoi(pid) // it is all digits
	process, err := os.FindProcess(id)
	return err != nil || errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
