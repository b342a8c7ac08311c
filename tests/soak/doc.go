// Package soak puts the daemon under more load, and worse, than a camera stack does.
package soak
