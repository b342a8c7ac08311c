package daemon

import (
	"slices"

	"github.com/vsubdev/vsubdev/internal/host/dry"
	"github.com/vsubdev/vsubdev/internal/inspect/review"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
)

// Review tells what keeps a profile's boards from streaming, and from libcamera. It uses up
// the profile, and leaves one with real hardware alone.
func Review(p *profile.Profile) []review.Finding {
	boards := []*Board{newBoard("the profile", p)}
	if slices.ContainsFunc(WithCompanions(boards), func(b *Board) bool { return b.Hardware != nil }) {
		return nil
	}
	// The commands name the nodes as run would number them.
	d, err := Start(new(dry.Host), boards, Options{})
	if err != nil {
		return []review.Finding{{Problem: "it cannot start: " + err.Error()}}
	}
	defer d.Close()
	var all []*board.Board
	var findings []review.Finding
	for _, b := range d.Boards {
		b.Lock()
		defer b.Unlock()
		all, findings = append(all, b.Board), append(findings, review.Streaming(b.Board)...)
	}
	return append(findings, review.Libcamera(all)...)
}
