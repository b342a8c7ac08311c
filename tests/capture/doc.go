// Package capture tests `vsubdevd capture`, the advice behind it and moving scenes, on real nodes.
package capture
