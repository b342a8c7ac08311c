// Package hardware tests --forward, --mirror and snapshot against the kernel's
// vimc, and against a second vsubdevd for what vimc lacks.
package hardware
