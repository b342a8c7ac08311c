package fault

// Fate is what becomes of a frame. The worst along its path counts.
type Fate uint8

// The fates of a frame, from best to worst.
const (
	Deliver Fate = iota
	// Corrupt delivers it with V4L2_BUF_FLAG_ERROR.
	Corrupt
	// Drop loses it, which leaves a gap in the sequence numbers.
	Drop
	// Stall loses it and all that follow, until the stream is started again.
	Stall
)
