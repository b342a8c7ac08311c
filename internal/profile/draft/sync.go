package draft

// SyncProcessor is a processor that reports the start of each frame, as an inline ISP does.
type SyncProcessor struct {
	Processor
	FrameSync bool `yaml:"frame_sync"`
}
