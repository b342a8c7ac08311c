package vsubdevtest

import (
	"path/filepath"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/daemon"
)

func (b *Board) changeScene(c daemon.SceneChange) {
	b.t.Helper()
	_, err := b.client.Scene(c)
	b.must(err)
}

// SetScene shows a file to a source from the next frame on. Here and below, an entity
// of "" is every source.
func (b *Board) SetScene(entity, file string) {
	b.t.Helper()
	file, err := filepath.Abs(file)
	b.must(err)
	b.changeScene(daemon.SceneChange{Entity: entity, File: file})
}

// SetLight changes the light on a source's scene. The usual light is 1 and 5000.
func (b *Board) SetLight(entity string, brightness, kelvin float64) {
	b.t.Helper()
	b.changeScene(daemon.SceneChange{Entity: entity, Light: devices.Light{Brightness: &brightness, Kelvin: &kelvin}})
}

// SetBestFocus moves a source's scene to where its lens is sharp at a position.
func (b *Board) SetBestFocus(entity string, position int64) {
	b.t.Helper()
	b.changeScene(daemon.SceneChange{Entity: entity, BestFocus: &position})
}
