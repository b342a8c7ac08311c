package abi

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

const includes = `#include <fcntl.h>
#include <stddef.h>
#include <stdio.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <linux/media.h>
#include <linux/v4l2-dv-timings.h>
#include <linux/v4l2-subdev.h>
#include <linux/version.h>
#include <linux/videodev2.h>
`

// The usual conversions would extend the sign of a constant such as 0xf << 28.
const helpers = `#define BITS(x) (sizeof(x) == 4 ? (unsigned long long)(unsigned)(x) : (unsigned long long)(x))
#define SIGNED(x) _Generic((x), short: 1, int: 1, long: 1, long long: 1, default: 0)
`

// A claim is a C expression and the value that package uapi gives it.
type claim struct {
	expr  string
	value uint64
}

// verify holds claims against the headers of Linux 6.12.
func verify(t *testing.T, claims []claim) {
	t.Helper()
	verifyWith(t, bench.Headers(t), claims, claim{"LINUX_VERSION_MAJOR", 6}, claim{"LINUX_VERSION_PATCHLEVEL", 12})
}

// verifyNewest holds claims against the newest headers.
func verifyNewest(t *testing.T, claims []claim) {
	t.Helper()
	verifyWith(t, bench.NewestHeaders(t), claims, claim{"(LINUX_VERSION_MAJOR >= 7)", 1})
}

// verifyWith compiles and runs a program that prints every claim's expression.
func verifyWith(t *testing.T, headers string, claims []claim, version ...claim) {
	t.Helper()
	if len(claims) == 0 {
		t.Fatal("nothing to compare")
	}
	claims = append(claims, version...)
	var src strings.Builder
	src.WriteString(includes + helpers + "int main(void) {\n")
	for _, c := range claims {
		fmt.Fprintf(&src, "printf(\"%%llu\\n\", BITS(%s));\n", c.expr)
	}
	src.WriteString("}\n")
	program := filepath.Join(t.TempDir(), "abi")
	gcc(t, headers, src.String(), "-o", program)
	lines := strings.Fields(output(t, exec.CommandContext(t.Context(), program)))
	if len(lines) != len(claims) {
		t.Fatalf("the program printed %d values, want %d", len(lines), len(claims))
	}
	for i, c := range claims {
		if lines[i] != strconv.FormatUint(c.value, 10) {
			t.Errorf("%s is %s in C, %d in Go", c.expr, lines[i], c.value)
		}
	}
	t.Logf("compared %d values", len(claims))
}

// macros returns the body of each macro without parameters. It takes the newest headers,
// unless Debian's have moved on beyond those that package uapi was written from.
func macros(t *testing.T) map[string]string {
	t.Helper()
	const latestKnown = "7.3"
	bodies := macrosOf(t, bench.NewestHeaders(t))
	if version := bodies["LINUX_VERSION_MAJOR"] + "." + bodies["LINUX_VERSION_PATCHLEVEL"]; version != latestKnown {
		t.Logf("package uapi is complete for Linux %s, not %s: taking the headers of 6.12", latestKnown, version)
		return macrosOf(t, bench.Headers(t))
	}
	return bodies
}

func macrosOf(t *testing.T, headers string) map[string]string {
	t.Helper()
	bodies := map[string]string{}
	for _, m := range regexp.MustCompile(`(?m)^#define (\w+) (.*)$`).FindAllStringSubmatch(gcc(t, headers, includes, "-E", "-dM"), -1) {
		bodies[m[1]] = m[2]
	}
	return bodies
}

func gcc(t *testing.T, headers, src string, args ...string) string {
	t.Helper()
	needsTools(t)
	args = append([]string{"-isystem", headers, "-x", "c", "-"}, args...)
	cmd := exec.CommandContext(t.Context(), "gcc", args...)
	cmd.Stdin = strings.NewReader(src)
	return output(t, cmd)
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}

func needsTools(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs gcc and the kernel headers")
	}
}
