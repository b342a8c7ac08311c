package serve

import (
	"errors"
	"fmt"
	"os"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/cuse"
	"github.com/vsubdev/vsubdev/internal/host"
)

// A slot has a CUSE channel while it is shown, and after that for as long as a
// file is open: closing the channel would fail the file's calls with ENOTCONN,
// where the device wants to give its own answer.
type slot struct {
	devNode
	host *Host
	node host.Node

	// Guarded by host.mu.
	channel  *cuse.Channel
	shown    bool
	covered  bool          // a file system lies over its sysfs directory
	retiring chan struct{} // closed to call off the wait for the last close
}

// Place implements host.Slot.
func (s *slot) Place() host.Place { return host.Place{Path: s.path(), Number: s.number} }

// Show implements host.Slot.
func (s *slot) Show() error {
	s.host.mu.Lock()
	defer s.host.mu.Unlock()
	if s.host.closed {
		return os.ErrClosed
	}
	if s.shown {
		return nil
	}
	s.stopRetiring()
	if s.channel == nil {
		var err error
		if s.channel, err = s.host.server.Register(s.name, s.number, s.node.Device); err != nil {
			return fmt.Errorf("make %s: %w", s.path(), err)
		}
	}
	s.channel.Admit()
	if err := s.describe(); err != nil {
		s.host.warnSysfs.Do(func() {
			logrus.WithError(err).Warnf("cannot add to sysfs, so tools will not find a node's media device; in Docker, add %s", dockerFlags)
		})
	}
	if err := s.make(); err != nil {
		return errors.Join(err, s.retire())
	}
	s.shown = true
	return nil
}

// Hide implements host.Slot.
func (s *slot) Hide() error {
	s.host.mu.Lock()
	defer s.host.mu.Unlock()
	if !s.shown {
		return nil
	}
	return s.retire()
}

// Move implements host.Mover. The old name stays ours, since open files may keep it in sysfs.
func (s *slot) Move() (host.Slot, error) {
	node := s.node
	node.Index = nil
	return s.host.Add(node)
}

// withdraw takes away all that was added to the kernel's own device.
func (s *slot) withdraw() error {
	s.shown = false
	return errors.Join(s.remove(), s.uncover())
}

// retire closes the channel, now or at the last close. Until then sysfs keeps
// the device's directory, so that is shown empty.
func (s *slot) retire() error {
	unused := s.channel.Refuse()
	err := s.withdraw()
	select {
	case <-unused:
		s.closeChannel()
		return err
	default:
	}
	// Show has warned already where this cannot work.
	_ = s.cover()
	calledOff := make(chan struct{})
	s.retiring = calledOff
	s.host.goroutines.Go(func() {
		select {
		case <-unused:
		case <-calledOff:
		}
		s.host.mu.Lock()
		defer s.host.mu.Unlock()
		if s.retiring == calledOff {
			s.retiring = nil
			// A cover that stays is dropped by the kernel with the directory.
			_ = s.uncover()
			s.closeChannel()
		}
	})
	return err
}

func (s *slot) stopRetiring() {
	if s.retiring != nil {
		close(s.retiring)
		s.retiring = nil
	}
}

func (s *slot) closeChannel() {
	s.channel.Close()
	s.channel = nil
}
