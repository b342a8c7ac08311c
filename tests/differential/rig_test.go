package differential

// A rigged is a kernel driver of a sensor, and the board around its chip.
type rigged struct {
	// name is that of the driver and of the part.
	name string
	// wiring is CLOCK_HZ LANES REGISTER=ID [LINK_HZ...], as scripts/stages/sensors.rig.c reads it.
	wiring string
	// avoid names kinds of call and modes that the client leaves out, and tolerate the
	// accepted differences. docs/parity.md has the reasons.
	avoid, tolerate string
}

var sensors = []rigged{
	{"ar0521", "24000000 4 0=00 184000000", "", "try-format cluster-index"},
	{"imx219", "24000000 2 0=0219 456000000", "", ""},
	{"imx258", "19200000 4 16=0258 633600000 320000000", "", "left-unset"},
	{"imx283", "24000000 4 3000=0b 720000000", "other-codes other-sizes 2736x1824", ""},
	{"imx290", "37125000 4 0=00 222750000 148500000", "", "cluster-index"},
	{"imx296", "54000000 1 3148=004a", "", ""},
	{"imx335", "24000000 4 0=00 594000000", "try", "set-bounds cluster-index"},
	{"imx415", "37125000 4 3f12=1405 445500000", "other-sizes", ""},
	{"ov2685", "24000000 1 300a=2685 330000000", "", "left-unset try-crop set-bounds any-code"},
	{"ov2740", "19200000 2 300a=002740 360000000", "", ""},
	{"ov4689", "24000000 4 300a=4688 504000000", "", "left-unset try-crop"},
	{"ov5640", "24000000 2 300a=5640", "set-interval events", "try-format try-crop any-code any-field intervals exposure-default cluster-index"},
	{"ov5647", "25000000 2 300a=5647", "", "try-crop"},
	{"ov5670", "19200000 2 300a=005670 422400000", "", "left-unset try-format try-crop set-bounds"},
	{"ov5675", "19200000 2 300a=005675 450000000", "", "left-unset try-crop"},
	{"ov5693", "19200000 2 300a=5690 419200000", "try", "any-field"},
	{"ov8858", "24000000 2 300a=008858 360000000", "", ""},
	{"ov8865", "19200000 4 300a=008865 360000000", "try set-interval", "set-bounds any-code intervals"},
	{"ov9282", "24000000 2 300a=9281 400000000", "", "try-format try-crop cluster-index"},
	{"ov13858", "19200000 4 300a=00d855 540000000 270000000", "", "left-unset try-format"},
	{"ov64a40", "24000000 2 300a=566441 456000000", "other-sizes 4624x3472 3840x2160", "try-format try-crop"},
}
