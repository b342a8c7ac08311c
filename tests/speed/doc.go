// Package speed holds the benchmarks of `make bench`, each beside its peer.
// docs/performance.md has their method and results.
package speed
