package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/v4l2"
	"github.com/vsubdev/vsubdev/uapi"
)

const (
	// maxItems bounds the menus whose items are made up.
	maxItems = 1024
	// transient flags tell of the moment of the listing, or follow from the type.
	transient = uapi.V4L2_CTRL_FLAG_GRABBED | controls.Derived
)

// formerKeys holds the names that controls had before Linux 5.16.
var formerKeys = map[string]uapi.ControlID{
	"exposure_auto": uapi.V4L2_CID_EXPOSURE_AUTO, "exposure_absolute": uapi.V4L2_CID_EXPOSURE_ABSOLUTE,
	"exposure_auto_priority": uapi.V4L2_CID_EXPOSURE_AUTO_PRIORITY, "focus_auto": uapi.V4L2_CID_FOCUS_AUTO,
	"white_balance_temperature_auto": uapi.V4L2_CID_AUTO_WHITE_BALANCE,
}

// idOf returns 0 for a private control of a listing without ids.
func idOf(c *listing.Control) uapi.ControlID {
	if c.ID.Class() != 0 && c.ID < uapi.V4L2_CID_PRIVATE_BASE {
		return c.ID
	}
	return cmp.Or(controls.StandardID(c.Key), formerKeys[c.Key])
}

func (im *Importer) findListed(e *dump.Entity, id uapi.ControlID) *listing.Control {
	if i := slices.IndexFunc(im.listings[e], func(c *listing.Control) bool { return idOf(c) == id }); i >= 0 {
		return im.listings[e][i]
	}
	return nil
}

// listed returns the figures of one of an entity's controls, or nil.
func (im *Importer) listed(e *dump.Entity, id uapi.ControlID) map[string]int64 {
	return cmp.Or(im.findListed(e, id), &listing.Control{}).Numbers
}

// listedFlips tells which flips are on and change the Bayer order.
func (im *Importer) listedFlips(e *dump.Entity) (h, v bool) {
	turns := func(c *listing.Control) bool {
		return c != nil && c.Numbers["value"] != 0 && c.Flags&uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT != 0
	}
	return turns(im.findListed(e, uapi.V4L2_CID_HFLIP)), turns(im.findListed(e, uapi.V4L2_CID_VFLIP))
}

// addListing gives d its listing's controls, and returns it as it is then built.
func (im *Importer) addListing(e *dump.Entity, d *draft.Entity, built *board.Entity) *board.Entity {
	if len(im.listings[e]) == 0 {
		return built
	}
	warn := func(format string, args ...any) {
		im.Warnf(0, "controls of %q: %s", e.Name, fmt.Sprintf(format, args...))
	}
	taken := map[uapi.ControlID]*listing.Control{}
	with := *d
	for _, c := range im.listings[e] {
		id := idOf(c)
		if id == 0 {
			for id = classOf(c.Heading) + controls.FirstPrivate; taken[id] != nil || im.findListed(e, id) != nil; {
				id++
			}
		}
		if taken[id] != nil {
			warn("line %d: ignored %s, which is listed twice", c.Line, c.Key)
			continue
		}
		control, err := describe(c, id, &built.Controls)
		if err != nil {
			warn("line %d: %s is left out: %v", c.Line, c.Key, err)
			continue
		}
		if slices.ContainsFunc(with.Controls, func(other draft.Control) bool { return other.Key == control.Key }) {
			control.Key = fmt.Sprintf("%s_%x", control.Key, uint32(id))
		}
		taken[id], with.Controls = c, append(with.Controls, control)
	}
	pair(&with, built, taken)
	leaveOthers(&with, built, taken)
	rebuilt, err := Build(&with)
	if err != nil {
		warn("the listing is left out: %v", err)
		return built
	}
	*d = with
	for _, c := range rebuilt.Controls.All() {
		if want := taken[c.ID()]; want != nil {
			for _, loss := range lostFigures(want, c) {
				warn("line %d: %s of %s cannot be reproduced", want.Line, loss, want.Key)
			}
		}
	}
	return rebuilt
}

// leaveOthers removes the controls that the listing lacks, since that is often the bug.
func leaveOthers(d *draft.Entity, built *board.Entity, listed map[uapi.ControlID]*listing.Control) {
	for _, c := range built.Controls.All() {
		if info, standard := uapi.StandardControl(c.ID()); standard && listed[c.ID()] == nil && info.Type != uapi.V4L2_CTRL_TYPE_CTRL_CLASS {
			d.Controls = append(d.Controls, draft.Control{Key: c.ID().String()})
		}
	}
}

func classOf(heading string) uapi.ControlID {
	return uapi.ControlID(cmp.Or(controls.StandardID(uapi.ControlKey(heading)), uapi.V4L2_CID_USER_BASE).Class())
}

// describe turns a listed control into settings that give it, whatever the model has.
func describe(c *listing.Control, id uapi.ControlID, model *controls.Set) (draft.Control, error) {
	f := &controls.Config{Dims: c.Dims}
	d := draft.Control{Key: c.Key, Config: f}
	info, standard := uapi.StandardControl(id)
	if standard {
		d.Key = id.String()
	} else if controls.StandardID(c.Key) != 0 {
		d.Key = "private_" + c.Key
	}
	if controls.StandardID(d.Key) != id {
		f.ID = uint32(id)
	}
	if !standard || d.Key != c.Key {
		f.Name = title(c.Key)
	}
	if idOf(c) == 0 {
		d.Notef("Guess: the id.")
	}
	if c.Type != info.Type {
		f.Type = c.Type
	}
	if has := model.Find(id); has != nil {
		info.Flags |= has.Flags()
	}
	f.Flags, f.ClearFlags = c.Flags&^info.Flags&^transient, info.Flags&^c.Flags&^transient
	if c.Flags&uapi.V4L2_CTRL_FLAG_GRABBED != 0 {
		d.Notef("It was grabbed, since the device was streaming.")
	}
	setFigures(&d, c)
	if c.Type == uapi.V4L2_CTRL_TYPE_MENU || c.Type == uapi.V4L2_CTRL_TYPE_INTEGER_MENU {
		if err := setMenu(&d, c, id, model); err != nil {
			return d, err
		}
	}
	// Real drivers have values and defaults outside their ranges, which lostFigures reports.
	err := CheckControl(d)
	for _, yield := range [...]func(){func() { f.Value = nil }, func() { f.Default = nil }, func() { f.Step = nil }} {
		if err != nil {
			yield()
			err = CheckControl(d)
		}
	}
	return d, err
}

// title makes a name that v4l2-ctl turns into the key again.
func title(key string) string {
	words := strings.Fields(strings.ReplaceAll(key, "_", " "))
	for i, word := range words {
		words[i] = strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.Join(words, " ")
}

func setFigures(d *draft.Control, c *listing.Control) {
	f := d.Config
	figure := func(key string) *int64 {
		if n, shown := c.Numbers[key]; shown {
			return &n
		}
		return nil
	}
	f.Min, f.Max, f.Step = figure("min"), figure("max"), figure("step")
	if f.Step != nil && *f.Step == 1 {
		f.Step = nil
	}
	if n := figure("default"); n != nil {
		f.Default = new(fmt.Sprint(*n))
	}
	switch value := figure("value"); {
	case controls.IsShape(c.Type) && c.Text == nil:
		d.Notef("Guess: the size, which the listing does not show.")
		f.Default = new("1x1")
	case controls.IsShape(c.Type):
		f.Default = c.Text
	case c.Text != nil:
		f.Value = []string{*c.Text}
	case c.Dims != nil:
		d.Notef("A listing does not show an array's values.")
	case value != nil && c.Flags&uapi.V4L2_CTRL_FLAG_WRITE_ONLY == 0 && c.Type != uapi.V4L2_CTRL_TYPE_BUTTON:
		// A part may have a value of its own, so this is said even if it is the default.
		f.Value = []string{fmt.Sprint(*value)}
	}
}

// setMenu takes the items that `v4l2-ctl -l` does not show from the kernel's menu
// or the model's, and makes up the rest.
func setMenu(d *draft.Control, c *listing.Control, id uapi.ControlID, model *controls.Set) error {
	f, last := d.Config, c.Numbers["max"]
	if last < 0 || last >= maxItems {
		return fmt.Errorf("a menu's indexes run from 0 to %d", maxItems-1)
	}
	isText, guessed := c.Type == uapi.V4L2_CTRL_TYPE_MENU, false
	for i := range last + 1 {
		item, shown := c.Items[i]
		if !shown && !c.AllItems && i >= c.Numbers["min"] {
			if item, shown = knownItem(id, i, isText, model); !shown {
				item, shown, guessed = fmt.Sprint(i), true, true
				if isText {
					item = "Item " + item
				}
			}
		}
		if n, _ := strconv.ParseInt(item, 10, 64); !isText {
			f.IntegerMenu = append(f.IntegerMenu, n)
		} else {
			f.Menu = append(f.Menu, item)
		}
		if !shown && !isText {
			f.Skip = append(f.Skip, i)
		}
	}
	if guessed {
		d.Notef("Guess: the items. `v4l2-ctl -L` shows the real ones.")
	}
	return nil
}

func knownItem(id uapi.ControlID, index int64, isText bool, model *controls.Set) (string, bool) {
	info, _ := uapi.StandardControl(id)
	item := uapi.Querymenu{ID: id, Index: uint32(index)}
	switch {
	case isText && index < int64(len(info.Menu)):
		return info.Menu[index], true
	case !isText && index < int64(len(info.IntegerMenu)):
		return fmt.Sprint(info.IntegerMenu[index]), true
	case isText != (info.Type == uapi.V4L2_CTRL_TYPE_MENU) || model.QueryMenu(&item) != nil:
		return "", false
	case isText:
		return v4l2.String(item.Name[:]), true
	}
	return fmt.Sprint(item.Value()), true
}

// CheckControl builds a control by itself.
func CheckControl(c draft.Control) error {
	b, err := controls.NewBuilder(&controls.Set{}, map[string]*controls.Config{c.Key: c.Config})
	if err == nil {
		err = b.Complete()
	}
	if err == nil {
		err = b.Start()
	}
	return err
}

func lostFigures(want *listing.Control, got *controls.Control) (lost []string) {
	r := got.Range()
	has := map[string]int64{"min": r.Min, "max": r.Max, "step": r.Step, "default": r.Default}
	if text := got.Text(); len(text) == 1 {
		has["value"], _ = strconv.ParseInt(text[0], 10, 64) // only numbers are compared
	}
	for _, key := range [...]string{"min", "max", "step", "default", "value"} {
		n, shown := want.Numbers[key]
		if m, known := has[key]; shown && known && m != n {
			lost = append(lost, fmt.Sprintf("%s=%d", key, n))
		}
	}
	if got.Flags()&^transient != want.Flags&^transient {
		lost = append(lost, fmt.Sprint("flags=", want.Flags))
	}
	return lost
}
