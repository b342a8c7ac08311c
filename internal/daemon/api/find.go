package api

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/vsubdev/vsubdev/internal/procfs"
)

// A daemon that does not listen at DefaultPath has its socket, or a link to it, under
// such a name in one of the temporary folders.
const namePrefix, nameSuffix = "vsubdevd-", ".sock"

func newName(folder string) string {
	return filepath.Join(folder, fmt.Sprintf("%s%016x%s", namePrefix, rand.Uint64(), nameSuffix))
}

func temporaryFolders() []string {
	folders := []string{os.TempDir(), "/tmp", os.Getenv("XDG_RUNTIME_DIR"), "/dev/shm"}
	return slices.DeleteFunc(folders, func(folder string) bool { return !filepath.IsAbs(folder) })
}

// Announce lets commands without --socket find a socket at a path of the user's choice.
// If no folder takes the link, they need the flag.
func (s *Socket) Announce() {
	for _, folder := range temporaryFolders() {
		if link := newName(folder); os.Symlink(s.Path, link) == nil {
			s.Link = link
			return
		}
	}
}

// path finds the daemon: the one that was named, else that of serve if orServe is set,
// else the only one of this user.
func (c Client) path(orServe bool) (string, error) {
	if named := cmp.Or(c.Socket, os.Getenv(Variable)); named != "" {
		return named, nil
	}
	if orServe {
		if _, answers := commandLine(DefaultPath); answers {
			return DefaultPath, nil
		}
	}
	daemons := ownDaemons(temporaryFolders())
	paths := slices.Sorted(maps.Keys(daemons))
	if len(paths) <= 1 {
		return append(paths, DefaultPath)[0], nil
	}
	var list strings.Builder
	for _, path := range paths {
		fmt.Fprintf(&list, "\n  --socket %q  for %q", path, daemons[path])
	}
	return "", fmt.Errorf("%d daemons of yours are running; give one of:%s", len(paths), &list)
}

// ownDaemons returns the command line behind each socket that this user has in the folders.
func ownDaemons(folders []string) map[string]string {
	daemons := map[string]string{}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if !strings.HasPrefix(entry.Name(), namePrefix) || !strings.HasSuffix(entry.Name(), nameSuffix) {
				continue
			}
			// Anybody can put a name there, so the link and the socket must both be ours.
			name := filepath.Join(folder, entry.Name())
			path, err := filepath.EvalSymlinks(name)
			if err != nil || !owns(name) || !owns(path) {
				continue
			}
			if command, answers := commandLine(path); answers {
				daemons[path] = command
			}
		}
	}
	return daemons
}

func owns(name string) bool {
	file, err := os.Lstat(name)
	return err == nil && int(file.Sys().(*syscall.Stat_t).Uid) == os.Geteuid()
}

// commandLine returns that of the process that listens at path.
func commandLine(path string) (command string, answers bool) {
	conn, err := dial(path)
	if err != nil {
		return "", false
	}
	defer func() { _ = conn.Close() }()
	if daemon := peer(conn); daemon != nil {
		command = procfs.CommandLine(int(daemon.Pid))
	}
	return command, true
}
