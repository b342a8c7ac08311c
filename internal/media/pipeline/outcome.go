package pipeline

// Outcome is what becomes of a frame. The worst along its path counts.
type Outcome uint8

// The outcomes, from best to worst.
const (
	Deliver Outcome = iota
	// Corrupt delivers it with V4L2_BUF_FLAG_ERROR.
	Corrupt
	// Drop loses it, which leaves a gap in the sequence numbers.
	Drop
	// Stall loses it and all that follow, until the stream is started again.
	Stall
)
