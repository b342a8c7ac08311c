// Package install tests each way to get vsubdevd, by running a board outside the
// checkout.
package install
