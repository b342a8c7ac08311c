// Package procfs reads what the kernel tells of a client's thread, which must be waiting
// for its answer meanwhile. What it does not tell is zero.
package procfs

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

// Process returns the id of the thread's process.
func Process(tid int) int { return append(numbers(tid, "Tgid"), 0)[0] }

// Groups returns the thread's supplementary groups.
func Groups(tid int) []int { return numbers(tid, "Groups") }

// Tracer returns the thread that traces this one.
func Tracer(tid int) int { return append(numbers(tid, "TracerPid"), 0)[0] }

// State returns the letter by which ps shows what the thread is doing.
func State(tid int) byte { return (status(tid, "State") + "\x00")[0] }

// Name returns the name of a process.
func Name(pid int) string { return strings.TrimSuffix(read(pid, "comm"), "\n") }

// CommandLine returns the arguments of a process, with spaces between them.
func CommandLine(pid int) string {
	return strings.ReplaceAll(strings.TrimSuffix(read(pid, "cmdline"), "\x00"), "\x00", " ")
}

func read(tid int, file string) string {
	text, _ := os.ReadFile("/proc/" + strconv.Itoa(tid) + "/" + file)
	return string(text)
}

// SignalSet has a bit for each signal.
type SignalSet uint64

// Has tells whether the set holds s.
func (set SignalSet) Has(s syscall.Signal) bool { return set>>(s-1)&1 != 0 }

// Signals returns one of the thread's sets: SigBlk, SigIgn or SigCgt.
func Signals(tid int, key string) SignalSet {
	set, _ := strconv.ParseUint(status(tid, key), 16, 64)
	return SignalSet(set)
}

func status(tid int, key string) string {
	_, line, _ := strings.Cut(read(tid, "status"), "\n"+key+":")
	line, _, _ = strings.Cut(line, "\n")
	return strings.TrimSpace(line)
}

func numbers(tid int, key string) (all []int) {
	for word := range strings.FieldsSeq(status(tid, key)) {
		if n, err := strconv.Atoi(word); err == nil {
			all = append(all, n)
		}
	}
	return all
}
