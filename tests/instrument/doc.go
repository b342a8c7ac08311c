// Package instrument tests faults, the trace, unplugging and the control socket
// with real tools, and runs the examples of docs/testing.md.
package instrument
