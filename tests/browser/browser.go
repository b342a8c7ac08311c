// Package browser gives tests a headless Chromium, for pages that they serve on
// loopback. It stands apart from package bench, since chromedp is slow to compile.
package browser

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// patience bounds a whole test, on the slowest of machines.
const patience = 10 * time.Minute

// Flags keeps Chromium off the network and the graphics card.
func Flags() []string {
	flags := []string{
		"headless", "disable-gpu", "disable-quic", "no-first-run",
		"disable-background-networking", "disable-component-update", "disable-sync",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "no-sandbox") // Chromium does not start as root with one.
	}
	return flags
}

// New returns a tab for chromedp.Run, in a browser that ends with the test.
func New(t *testing.T) context.Context {
	t.Helper()
	if testing.Short() {
		t.Skip("needs Chromium")
	}
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatalf("%v: run `make provision`", err)
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.WSURLReadTimeout(patience)}
	for _, flag := range Flags() {
		options = append(options, chromedp.Flag(flag, true))
	}
	limited, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	process, stop := chromedp.NewExecAllocator(limited, options...)
	t.Cleanup(stop)
	tab, closeTab := chromedp.NewContext(process)
	t.Cleanup(closeTab)
	return tab
}
