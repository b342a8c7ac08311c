// Package importing holds `vsubdevd import` against the real media-ctl and v4l2-ctl,
// and streams from the bundled boards that follow real drivers.
package importing
