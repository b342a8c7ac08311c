// Package abi holds package uapi against the Linux 6.12 headers. Its tests take
// every exported struct and constant from the type checker, so there is no list
// to keep up, and ask gcc for the same figures.
package abi
