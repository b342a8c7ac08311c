// Package spec holds the V4L2 sub-device specification's behaviour, as media-ctl
// and v4l2-ctl see it. Each script in testdata is a test.
package spec
