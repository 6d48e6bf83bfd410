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

// A temporary file's name says which machine and process made it. Tidy can
// thus tell a file that a killed process left from one that is still being written.

// abandonedAfter is the age at which any temporary file counts as left over.
// It is needed because Tidy cannot ask whether a process on another machine has ended.
const abandonedAfter = time.Hour

func machine() string {
	name, _ := os.Hostname() // all machines without a name count as the same machine
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(name)))
}

// createBeside creates a temporary file in the directory of path.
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
	id, _ := strconv.Atoi(pid) // Tidy's pattern has matched only digits
	process, err := os.FindProcess(id)
	return err != nil || errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
