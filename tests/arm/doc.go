// Package arm runs the arm64 build in an emulated machine, with clients of 64 and 32 bits.
package arm
