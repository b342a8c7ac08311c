// Package abi holds package uapi against the headers of Linux 6.12 and 7. Its tests take
// every exported struct and constant from the type checker, so there is no list
// to keep up, and ask gcc for the same figures.
package abi
