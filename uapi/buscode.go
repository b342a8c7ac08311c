package uapi

// BusCode is the format of the samples on a media bus.
type BusCode uint32
