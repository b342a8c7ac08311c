package profile

// The bundled models of particular chips.
import (
	_ "github.com/vsubdev/vsubdev/devices/isi"
	_ "github.com/vsubdev/vsubdev/devices/pisp"
	_ "github.com/vsubdev/vsubdev/devices/rkisp1"
)
