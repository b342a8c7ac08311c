// Package models holds what must be true of every model, whatever a client
// sends. Its tests need only Go.
package models
