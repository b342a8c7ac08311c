// Package webcam tests the boards that are set up through their video nodes, with the
// programs that people use on them.
package webcam
