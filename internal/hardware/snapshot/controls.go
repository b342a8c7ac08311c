package snapshot

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer"
	"github.com/vsubdev/vsubdev/uapi"
)

// identifying matches the keys of controls that tell one device from its like.
var identifying = regexp.MustCompile(`serial_?(number|num|no|id)?$|unique_?id|(^|_)(uuid|uid|otp|fuse_?id)(_|$)`)

// addControls gives d the device's controls in the place of the model's, and
// returns those that it has taken over.
func (p *probe) addControls(d *draft.Entity, model *controls.Set) (kept []hardware.Control) {
	keys := map[uapi.ControlID]string{}
	for _, c := range p.controls {
		info, standard := uapi.StandardControl(c.ID)
		if standard && c.Type == uapi.V4L2_CTRL_TYPE_CTRL_CLASS && c.Name == info.Name {
			continue
		}
		if !p.snapshot.private && !standard && identifying.MatchString(uapi.ControlKey(c.Name)) {
			d.Notef("The control %q is left out, since it identifies the device.", p.snapshot.text(c.Name))
			continue
		}
		control := p.describe(c, model.Find(c.ID))
		if slices.ContainsFunc(d.Controls, func(other draft.Control) bool { return other.Key == control.Key }) {
			control.Key = fmt.Sprintf("%s_%x", control.Key, uint32(c.ID))
		}
		// Real drivers have values and defaults outside their ranges.
		err := importer.CheckControl(control)
		for _, yield := range [...]func(){func() { control.Config.Value = nil }, func() { control.Config.Default = nil }} {
			if err != nil {
				yield()
				err = importer.CheckControl(control)
			}
		}
		if err != nil {
			p.lose("a control is left out (%v)", err)
			continue
		}
		d.Controls, kept, keys[c.ID] = append(d.Controls, control), append(kept, c), control.Key
	}
	for i, c := range kept {
		d.Controls[i].Config.Auto = p.cluster(c, keys)
	}
	for _, c := range model.All() {
		if c.Type() != uapi.V4L2_CTRL_TYPE_CTRL_CLASS && keys[c.ID()] == "" {
			d.Controls = append(d.Controls, draft.Control{Key: c.Key()})
		}
	}
	return kept
}

// describe says all that does not follow from the control's id and type, or that
// own, the model's control of that id, may have otherwise.
func (p *probe) describe(c hardware.Control, own *controls.Control) draft.Control {
	info, standard := uapi.StandardControl(c.ID)
	name := p.snapshot.text(c.Name)
	f := &controls.Config{Name: unless(name, info.Name), Type: unless(c.Type, info.Type), Dims: c.Dims}
	d := draft.Control{Key: c.ID.String(), Config: f}
	if !standard {
		if d.Key = uapi.ControlKey(name); d.Key == "" || controls.StandardID(d.Key) != 0 {
			d.Key = "private_" + d.Key
		}
	}
	if controls.StandardID(d.Key) != c.ID {
		f.ID = uint32(c.ID)
	}
	var usual devices.Range
	if own != nil {
		info.Flags, usual = info.Flags|own.Flags(), own.Range()
	}
	flags := c.Flags &^ uapi.V4L2_CTRL_FLAG_GRABBED // by a stream that is running now
	switch c.Type {
	case uapi.V4L2_CTRL_TYPE_CTRL_CLASS:
		return d
	case uapi.V4L2_CTRL_TYPE_BUTTON:
		info.Flags |= uapi.V4L2_CTRL_FLAG_WRITE_ONLY | uapi.V4L2_CTRL_FLAG_EXECUTE_ON_WRITE
	case uapi.V4L2_CTRL_TYPE_AREA, uapi.V4L2_CTRL_TYPE_RECT:
		f.Default = &c.DefaultShape
	default:
		p.addRange(f, c, info, usual)
	}
	f.Flags, f.ClearFlags = flags&^info.Flags, info.Flags&^flags

	for _, element := range c.Value {
		f.Value = append(f.Value, p.snapshot.text(element))
	}
	if c.Flags&uapi.V4L2_CTRL_FLAG_DYNAMIC_ARRAY == 0 && len(slices.Compact(slices.Clone(f.Value))) == 1 {
		f.Value = f.Value[:1]
	}
	if c.Type != uapi.V4L2_CTRL_TYPE_STRING && slices.Equal(f.Value, []string{fmt.Sprint(c.Range.Default)}) {
		f.Value = nil
	}
	return d
}

// addRange leaves out the zeros that the model's range has too.
func (p *probe) addRange(f *controls.Config, c hardware.Control, info uapi.ControlInfo, model devices.Range) {
	r := c.Range
	if f.Max = &r.Max; r.Min != 0 || model.Min != 0 {
		f.Min = &r.Min
	}
	if r.Step > 1 {
		f.Step = &r.Step
	}
	if r.Default != 0 || model.Default != 0 {
		f.Default = new(fmt.Sprint(r.Default))
	}
	switch c.Type {
	case uapi.V4L2_CTRL_TYPE_BOOLEAN:
		if r.Max == 1 {
			f.Max = nil
		}
	case uapi.V4L2_CTRL_TYPE_INTEGER_MENU:
		f.IntegerMenu, f.Skip, f.Max = c.IntegerMenu, c.Skip, nil
	case uapi.V4L2_CTRL_TYPE_MENU:
		for i, item := range c.Menu {
			if item == "" && int64(i) >= r.Min {
				f.Skip = append(f.Skip, int64(i))
			}
			if item != "" && (i >= len(info.Menu) || item != info.Menu[i]) {
				f.Skip, f.Max = nil, nil
				for _, item := range c.Menu {
					f.Menu = append(f.Menu, p.snapshot.text(item))
				}
				break
			}
		}
	default:
	}
}

// sayValues gives the values that were left out as defaults, where the model has
// started with another, and tells whether there were any.
func sayValues(d *draft.Entity, real []hardware.Control, built *controls.Set) (said bool) {
	for i, r := range real {
		control := d.Controls[i]
		if control.Config.Value != nil || r.Value == nil || slices.Equal(built.Find(r.ID).Text(), r.Value) {
			continue
		}
		if control.Config.Value = r.Value; importer.CheckControl(control) != nil {
			control.Config.Value = nil
		} else {
			said = true
		}
	}
	return said
}

// automatic lists the controls that each standard automatic mode can override.
var automatic = map[uapi.ControlID][]uapi.ControlID{
	uapi.V4L2_CID_EXPOSURE_AUTO:      {uapi.V4L2_CID_EXPOSURE, uapi.V4L2_CID_EXPOSURE_ABSOLUTE},
	uapi.V4L2_CID_AUTOGAIN:           {uapi.V4L2_CID_GAIN, uapi.V4L2_CID_ANALOGUE_GAIN},
	uapi.V4L2_CID_AUTO_WHITE_BALANCE: {uapi.V4L2_CID_RED_BALANCE, uapi.V4L2_CID_BLUE_BALANCE, uapi.V4L2_CID_WHITE_BALANCE_TEMPERATURE},
	uapi.V4L2_CID_FOCUS_AUTO:         {uapi.V4L2_CID_FOCUS_ABSOLUTE},
	uapi.V4L2_CID_HUE_AUTO:           {uapi.V4L2_CID_HUE},
}

// cluster recognizes an auto cluster by the flags that the kernel gives it.
func (p *probe) cluster(auto hardware.Control, keys map[uapi.ControlID]string) *controls.AutoConfig {
	k := &controls.AutoConfig{}
	var manual int64
	if auto.ID == uapi.V4L2_CID_EXPOSURE_AUTO {
		manual, k.Manual = uapi.V4L2_EXPOSURE_MANUAL, fmt.Sprint(uapi.V4L2_EXPOSURE_MANUAL)
	}
	if auto.Flags&uapi.V4L2_CTRL_FLAG_UPDATE == 0 || manual < auto.Range.Min || manual > auto.Range.Max {
		return nil
	}
	_, mode := p.control(auto.ID)
	for _, id := range automatic[auto.ID] {
		member, _ := p.control(id)
		if keys[id] == "" || member == nil {
			continue
		}
		inactive, volatile := member.Flags&uapi.V4L2_CTRL_FLAG_INACTIVE != 0, member.Flags&uapi.V4L2_CTRL_FLAG_VOLATILE != 0
		if inactive == (mode != manual) && (inactive || !volatile) && (k.Controls == nil || volatile == k.Volatile) {
			k.Controls, k.Volatile = append(k.Controls, keys[id]), volatile
		}
	}
	if k.Controls == nil {
		return nil
	}
	return k
}

func lostControls(real []hardware.Control, built *controls.Set) (lost []string) {
	for _, r := range real {
		c := built.Find(r.ID)
		if c.Range() != r.Range && !controls.IsShape(r.Type) {
			lost = append(lost, "the range of "+c.Key())
		}
		if r.Value != nil && r.Type != uapi.V4L2_CTRL_TYPE_STRING && !slices.Equal(c.Text(), r.Value) {
			lost = append(lost, "the value of "+c.Key())
		}
	}
	return lost
}
