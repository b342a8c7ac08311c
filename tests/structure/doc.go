// Package structure holds the source tree to its layers, and to what has been released.
package structure
