package run

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/cuse/chardev"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/host/run/intercept"
	"github.com/vsubdev/vsubdev/internal/host/run/stage"
	"github.com/vsubdev/vsubdev/internal/host/run/sysfs"
	"github.com/vsubdev/vsubdev/internal/host/run/uevent"
	"github.com/vsubdev/vsubdev/internal/host/run/view"
	"github.com/vsubdev/vsubdev/internal/transport/feature"
)

// class hands out the names and numbers of one kind of node.
type class struct {
	dir, stem string
	taken     map[int]bool
	lowest    int // no index below it is free
	// next is where the search for a free number goes on.
	next *chardev.Number
}

func newClasses(machine *sysfs.Host) map[host.Class]*class {
	video := &chardev.Number{Major: host.VideoMajor}
	return map[host.Class]*class{
		host.Video:  {stem: "video", next: video},
		host.Subdev: {stem: "v4l-subdev", next: video},
		host.Media:  {stem: "media", next: &chardev.Number{Major: machine.FreeMajor()}},
		host.Heap:   {dir: view.HeapDir, stem: "system", next: &chardev.Number{Major: machine.FreeMajor()}},
	}
}

func (c *class) takeName(wanted *uint8) string {
	for c.taken[c.lowest] {
		c.lowest++
	}
	index := c.lowest
	if wanted != nil && !c.taken[int(*wanted)] {
		index = int(*wanted)
	}
	if c.taken == nil {
		c.taken = map[int]bool{}
	}
	c.taken[index] = true
	if c.dir == view.HeapDir {
		return c.stem
	}
	return c.stem + strconv.Itoa(index)
}

// Abilities implements host.Host.
func (h *Host) Abilities() feature.Abilities { return h.mount.Abilities() }

// Add implements host.Host.
func (h *Host) Add(node host.Node) (host.Slot, error) {
	for _, request := range node.DescriptorRequests {
		if !intercept.ReturnsDescriptor(request) {
			return nil, fmt.Errorf("`run` cannot return a descriptor from ioctl %#x", request)
		}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	c := h.classes[node.Class]
	switch {
	case c == nil:
		return nil, fmt.Errorf("unknown class of node %d", node.Class)
	case node.Class == host.Heap && len(c.taken) > 0:
		return nil, errors.New("`run` has only one dma-heap")
	case node.Class != host.Heap && node.Board == nil:
		return nil, errors.New("a camera node needs a board")
	}
	s := h.newSlot(node)
	s.device = sysfs.NewDevice(h.board(node.Board), node, s.place)
	for _, name := range node.Links {
		s.link(view.Link, name)
	}
	if node.Alias != nil && !c.taken[int(*node.Alias)] {
		// Clients that search /dev are to find the node once.
		s.link(view.UnlistedLink, c.takeName(node.Alias))
	}
	return s, nil
}

// newSlot reserves a name and a number.
func (h *Host) newSlot(node host.Node) *slot {
	c := h.classes[node.Class]
	name := c.takeName(node.Index)
	file := h.mount.Add(node.Device)
	*c.next = h.machine.FreeNumber(*c.next)
	place := host.Place{Path: path.Join(cmp.Or(c.dir, "/dev"), name), Number: *c.next}
	h.virtual[place.Number] = true
	var size uint64
	if _, ok := node.Device.(feature.Mappable); ok {
		size = feature.MappableSize
	}
	return &slot{owner: h, described: node, place: place, node: h.view.AddNode(place, file, size, permissions(node))}
}

// permissions opens a node to all of root's tree, which may change its user. Any
// other tree has only one user, whom a real node behind this one checks itself.
func permissions(node host.Node) host.Permissions {
	switch {
	case !stage.Privileged():
		return host.Permissions{Mode: 0o660, UID: uint32(os.Geteuid()), GID: uint32(os.Getegid())}
	case node.Ceiling != nil:
		return *node.Ceiling
	}
	return host.Permissions{Mode: 0o666}
}

func (h *Host) board(board *host.Board) *sysfs.Board {
	if board != nil && h.boards[board] == nil {
		h.boards[board] = sysfs.NewBoard(board, func(path string) bool {
			for _, other := range h.boards {
				if other.Holds(path) {
					return true
				}
			}
			return h.machine.Has(path)
		})
		if board.USB != nil {
			h.view.Apply(h.use(h.boards[board].Drivers(h.store)))
		}
	}
	return h.boards[board]
}

// Expose implements host.Host. The node gets the next name of its class, and
// keeps its number, which no virtual node has.
func (h *Host) Expose(name string, board *host.Board) (host.Place, error) {
	source, number, err := realNode(name)
	if err != nil {
		return host.Place{}, err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if place, ok := h.exposed[number]; ok {
		return place, nil
	}
	switch {
	case board == nil:
		return host.Place{}, errors.New("a camera node needs a board")
	case h.virtual[number]:
		return host.Place{}, fmt.Errorf("%s: its device number %v is not in the host's sysfs, and has gone to a virtual node", name, number)
	}
	h.machine.Reserve(number)
	node := h.machine.Describe(source, number)
	name = h.classes[node.Class].takeName(nil)
	place := host.Place{Path: "/dev/" + name, Number: number}
	h.exposed[number] = place
	device := sysfs.NewDevice(h.board(board), node, place)
	h.view.Expose(source, place.Path)
	return place, h.change(h.use(device), "add", device)
}

func realNode(name string) (source string, number chardev.Number, err error) {
	if source, err = filepath.Abs(name); err == nil {
		source, err = filepath.EvalSymlinks(source)
	}
	if err != nil {
		return "", number, err
	}
	var status unix.Stat_t
	if err := unix.Stat(source, &status); err != nil {
		return "", number, &os.PathError{Op: "stat", Path: name, Err: err}
	}
	if status.Mode&unix.S_IFMT != unix.S_IFCHR {
		return "", number, fmt.Errorf("%s is not a character device", name)
	}
	return source, chardev.Number{Major: unix.Major(status.Rdev), Minor: unix.Minor(status.Rdev)}, nil
}

// use returns the entries of a device that no visible node had needed.
func (h *Host) use(device *sysfs.Device) (added []view.Entry) {
	for _, entry := range device.Entries {
		if h.users[entry.Path]++; h.users[entry.Path] == 1 {
			added = append(added, entry)
		}
	}
	return added
}

// release returns the removal of the entries that only this device needed.
func (h *Host) release(device *sysfs.Device) (removed []view.Entry) {
	for _, entry := range slices.Backward(device.Entries) {
		if h.users[entry.Path]--; h.users[entry.Path] == 0 {
			removed = append(removed, view.Entry{Kind: view.Absent, Path: entry.Path})
		}
	}
	return removed
}

func (h *Host) change(entries []view.Entry, action string, device *sysfs.Device) error {
	if h.view.Apply(entries); !h.running {
		return nil
	}
	return h.stage.Change(h.view.Steps(), []uevent.Event{{Action: action, Properties: device.Properties, UdevProperties: device.UdevProperties}})
}

type slot struct {
	owner     *Host
	described host.Node
	place     host.Place
	node      view.Node
	device    *sysfs.Device
	visible   bool // guarded by owner.mu
}

// link gives the node a further name beside its own.
func (s *slot) link(kind view.Kind, name string) {
	dir, target := path.Split(s.place.Path)
	s.device.Entries = append(s.device.Entries, view.Entry{Kind: kind, Path: dir + name, Data: target})
}

func (s *slot) Place() host.Place { return s.place }

func (s *slot) Show() error { return s.setVisible(true, "add", s.owner.use) }

func (s *slot) Hide() error { return s.setVisible(false, "remove", s.owner.release) }

// Move implements host.Mover. The old name stays out of use.
func (s *slot) Move() (host.Slot, error) {
	h := s.owner
	h.mu.Lock()
	defer h.mu.Unlock()
	moved := h.newSlot(s.described)
	moved.device = s.device.MovedTo(h.board(s.described.Board), s.described, moved.place)
	return moved, nil
}

func (s *slot) setVisible(visible bool, action string, entries func(*sysfs.Device) []view.Entry) error {
	s.owner.mu.Lock()
	defer s.owner.mu.Unlock()
	if s.visible == visible {
		return nil
	}
	s.visible = visible
	s.node.SetVisible(visible)
	changes := entries(s.device)
	if visible {
		s.owner.rebound(s.described.Board)
	}
	return s.owner.change(changes, action, s.device)
}
