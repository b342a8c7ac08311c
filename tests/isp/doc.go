// Package isp tests the boards with an image signal processor: libcamera's handler for
// each runs on it, and its control loops close.
package isp
