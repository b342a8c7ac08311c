package profile_test

// The reference lists every kind that the daemon has.
import _ "github.com/vsubdev/vsubdev/internal/hardware/forward"
