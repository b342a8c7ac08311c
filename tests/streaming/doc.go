// Package streaming holds the tests in which real clients capture frames.
package streaming
