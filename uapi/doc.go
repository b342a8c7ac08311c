// Package uapi is the media ABI of Linux, up to 7.3, as data: the structs, constants
// and ioctl numbers of V4L2, its sub-devices and the media controller, laid out
// as on 64-bit little-endian machines, with tables of their names.
//
// Constants keep their kernel names. Structs drop the v4l2_ prefix, spell out
// their padding and hold no Go pointers, so their bytes are the ioctl argument.
// An address in a client is a uint64. A union is one field that covers it, with
// methods for the other members.
//
// Types with a Names method can be read from text. Letter case does not count,
// - and _ are alike, the kernel's prefix is optional, and a decimal or 0x number
// stands for any value. A set is its members joined by commas, or "none".
package uapi
