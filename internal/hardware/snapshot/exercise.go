package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/hardware"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/uapi"
)

// Part is the copy of one real sensor.
type Part struct {
	draft.Part
	// Warnings name what the part lacks, and what could not be put back.
	Warnings []string
}

// An exercise writes to a real sensor. Its probe holds the sensor as it was found.
type exercise struct {
	*probe
	sensor realSensor
	image  hardware.Stream
	found  uapi.MbusFramefmt
	config *draft.Sensor
	entity *draft.Entity
}

// Exercise makes a part of the sensor in g. It sets every mode, and moves the
// blanking, the exposure, the flips and the crop; then it puts all back.
func Exercise(g *hardware.Graph) (*Part, error) {
	e, err := onlySensor(g)
	if err != nil {
		return nil, err
	}
	if err := hardware.CheckIdle(e.Node); err != nil {
		return nil, err
	}
	s := &Snapshot{graph: g, controls: map[*hardware.Entity][]hardware.Control{}}
	x := &exercise{probe: &probe{snapshot: s, real: e}}
	if x.File, err = e.Node.Open(); err != nil {
		return nil, err
	}
	defer func() { x.Close() }()
	if err := x.begin(); err != nil {
		return nil, fmt.Errorf("%s: %w", e.Node.Path, err)
	}

	walk, err := x.learn()
	left := x.restore()
	if err = cmp.Or(x.Err(), err); err == nil {
		err = x.fit(walk)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", e.Node.Path, err), left)
	}
	part := x.part()
	if left != nil {
		part.Warnings = append(part.Warnings, left.Error())
	}
	return part, nil
}

func onlySensor(g *hardware.Graph) (*hardware.Entity, error) {
	var sensors []*hardware.Entity
	var paths []string
	for _, e := range g.Entities {
		if e.IsSubdev() && e.Function == uapi.MEDIA_ENT_F_CAM_SENSOR {
			sensors, paths = append(sensors, e), append(paths, e.Node.Path)
		}
	}
	switch len(sensors) {
	case 0:
		return nil, errors.New("only a sensor can be exercised, and this is none and has none with a node")
	case 1:
		return sensors[0], nil
	}
	return nil, fmt.Errorf("there are several sensors; give one of %s", strings.Join(paths, ", "))
}

// begin reads the sensor, and refuses one that cannot or must not be written.
func (x *exercise) begin() error {
	x.read()
	image, _, _ := x.probe.image()
	grabbed := func(c hardware.Control) bool { return c.Flags&uapi.V4L2_CTRL_FLAG_GRABBED != 0 }
	switch {
	case !isUsable(image.Format):
		return errors.New("the sensor reports no format")
	case x.Capability().Capabilities&uapi.V4L2_SUBDEV_CAP_RO_SUBDEV != 0:
		return errors.New("the node is read-only")
	case slices.ContainsFunc(x.controls, grabbed):
		return errors.New("the camera is in use: a stream has grabbed its controls")
	}
	x.image, x.found = image, uapi.MbusFramefmt(written(*image.Format))
	x.restart()
	x.sensor = realSensor{hardware.Writer{File: x.File}, image.At}
	return nil
}

// learn makes all the writes. The walk comes first, since its model starts where the sensor was found.
func (x *exercise) learn() ([]lesson, error) {
	x.config = x.sensorLayout(x.image)
	x.entity = &draft.Entity{Settings: x.config}
	x.learnFlips()
	// The sizes that are listed can depend on the crop.
	w := &walker{sensor: x.sensor}
	if usual := x.image.Rect(uapi.V4L2_SEL_TGT_CROP_DEFAULT); usual != nil {
		before := w.sensor.crop()
		// A write in vain would show only how the sensor was found: perhaps flipped
		// since its last format, which no model starts as.
		if w.crop(*usual); w.sensor.crop() == before {
			w.lessons = nil
		}
	}
	formats := x.listFormats()
	x.walk(w, formats)
	if err := x.sensor.SetFormat(x.image.At, x.found); errors.Is(err, unix.EBUSY) {
		return nil, errors.New("the camera is in use: it refuses a format")
	} else if err != nil {
		return nil, fmt.Errorf("the sensor refuses its own format: %w", err)
	}
	x.learnTiming(formats)
	x.learnCrop()
	x.learnIoctls()
	return w.lessons, nil
}

// restore returns what it could not put back.
func (x *exercise) restore() error {
	at := x.image.At
	if crop := x.image.Rect(uapi.V4L2_SEL_TGT_CROP); crop != nil && x.config.FreeCrop != nil {
		x.sensor.setCrop(*crop)
	}
	// The Bayer order may be that of the flips as they were when the format was last set.
	for flips := range int64(4) {
		x.sensor.setControl(uapi.V4L2_CID_HFLIP, x.foundValue(uapi.V4L2_CID_HFLIP)^flips&1)
		x.sensor.setControl(uapi.V4L2_CID_VFLIP, x.foundValue(uapi.V4L2_CID_VFLIP)^flips>>1)
		if x.sensor.setFormat(hardware.Active, *x.image.Format); x.sensor.format(hardware.Active).Code == x.found.Code {
			break
		}
	}
	if crop := x.image.Rect(uapi.V4L2_SEL_TGT_CROP); crop != nil && x.config.FreeCrop == nil {
		x.sensor.setCrop(*crop)
	}
	if x.image.Interval != nil {
		_ = x.sensor.SetInterval(at, *x.image.Interval) // what fails shows below
	}
	// The blanking goes before the exposure that it limits.
	for _, id := range moved {
		x.sensor.setControl(id, x.foundValue(id))
	}
	return x.checkRestored()
}

// moved lists the controls that an exercise sets.
var moved = []uapi.ControlID{uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP, uapi.V4L2_CID_HBLANK, uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_EXPOSURE}

func (x *exercise) foundValue(id uapi.ControlID) int64 {
	_, value := x.control(id)
	return value
}

func (x *exercise) checkRestored() error {
	var left []string
	if now := x.sensor.format(hardware.Active); written(now) != devices.Format(x.found) {
		left = append(left, fmt.Sprintf("the format is %v, and was %v", written(now), devices.Format(x.found)))
	}
	if crop, now := x.image.Rect(uapi.V4L2_SEL_TGT_CROP), x.sensor.crop(); crop != nil && now != *crop {
		left = append(left, fmt.Sprintf("the crop is %v, and was %v", now, *crop))
	}
	for _, c := range x.controls {
		if now, _ := x.Control(c.ID); c.Flags&uapi.V4L2_CTRL_FLAG_VOLATILE == 0 && !slices.Equal(now.Value, c.Value) {
			left = append(left, fmt.Sprintf("%s is %s, and was %s", uapi.ControlKey(c.Name), strings.Join(now.Value, ","), strings.Join(c.Value, ",")))
		}
	}
	if left == nil {
		return nil
	}
	return fmt.Errorf("the driver does not let all be put back: %s", x.snapshot.text(strings.Join(left, "; ")))
}

// learnFlips finds what a flip does besides turning the picture, and so the codes of
// the sensor at rest.
func (x *exercise) learnFlips() {
	const hflip, vflip = uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP
	c, at := x.config, x.image.At
	flip := func(h, v int64) ([]uapi.BusCode, uapi.Rect) {
		x.sensor.setControl(hflip, h)
		x.sensor.setControl(vflip, v)
		return x.Codes(hardware.Active, at), x.sensor.crop()
	}
	flipped, shifted := flip(1, 1)
	plain, crop := flip(0, 0)
	flip(x.foundValue(hflip), x.foundValue(vflip))

	c.Codes, c.Format, c.FlipShiftsCrop = plain, devices.Format(x.found), shifted != crop
	if !slices.Equal(plain, flipped) {
		if i := slices.IndexFunc(plain, func(code uapi.BusCode) bool { return slices.Contains(bayerOrders(code), x.found.Code) }); i >= 0 {
			// The part starts in the order of its flips, even if the driver has yet to take that up.
			c.Format.Code, x.image.Format.Code = plain[i], x.unflipped(plain[i])
		}
	} else if x.found.Code != x.found.Code.Flipped(true, true) && (x.modifiesLayout(hflip) || x.modifiesLayout(vflip)) {
		c.BayerFlip = "never"
	}
	if !slices.Contains(c.Codes, c.Format.Code) {
		c.Codes = append(c.Codes, c.Format.Code)
	}
}

func (x *exercise) modifiesLayout(id uapi.ControlID) bool {
	c, _ := x.control(id)
	return c != nil && c.Flags&uapi.V4L2_CTRL_FLAG_MODIFY_LAYOUT != 0
}

func bayerOrders(code uapi.BusCode) []uapi.BusCode {
	return []uapi.BusCode{code, code.Flipped(true, false), code.Flipped(false, true), code.Flipped(true, true)}
}

// learnCrop finds the array, and whether the crop rectangle is fixed, moves or is free.
func (x *exercise) learnCrop() {
	c := x.config
	x.addArray(c, x.image)
	c.ActiveArea = cmp.Or(x.image.Rects[uapi.V4L2_SEL_TGT_CROP_DEFAULT], c.ActiveArea)
	c.CropBounds = unless(x.image.Rects[uapi.V4L2_SEL_TGT_CROP_BOUNDS], c.ActiveArea)
	if c.NativeSize == (uapi.Area{}) && c.CropBounds != (uapi.Rect{}) {
		c.NativeSize = uapi.Area{Width: uint32(c.CropBounds.Left) + c.CropBounds.Width, Height: uint32(c.CropBounds.Top) + c.CropBounds.Height}
	}
	if x.image.Rect(uapi.V4L2_SEL_TGT_CROP) == nil || c.Modes == nil {
		return
	}

	before := x.sensor.crop()
	try := func(r uapi.Rect) uapi.Rect {
		x.sensor.setCrop(r)
		return x.sensor.crop()
	}
	defer try(before)
	smallest := sizeOf(try(whole(one)))
	if smallest == sizeOf(before) {
		c.FixedCrop = x.sensor.crop() == before
		return
	}
	next := try(whole(uapi.Area{Width: smallest.Width + 1, Height: smallest.Height + 1}))
	c.FreeCrop = &draft.FreeCrop{Min: smallest, Step: uapi.Area{Width: next.Width - smallest.Width, Height: next.Height - smallest.Height}}
}

// learnIoctls finds those that the model would answer and the driver lacks.
func (x *exercise) learnIoctls() {
	c := x.config
	ask := func(operation string, request uapi.Request) bool {
		lacks := x.sensor.Lacks(request)
		if lacks {
			c.Lacks = append(c.Lacks, operation)
		}
		return lacks
	}
	if !ask("events", uapi.VIDIOC_DQEVENT) {
		ask("subscriptions", uapi.VIDIOC_SUBSCRIBE_EVENT)
	}
	if len(x.image.Rects) > 0 && ask("set_selection", uapi.VIDIOC_SUBDEV_S_SELECTION) {
		c.FixedCrop = false
	}
	if x.image.Interval != nil {
		ask("set_interval", uapi.VIDIOC_SUBDEV_S_FRAME_INTERVAL)
	}
	if x.sensor.Lacks(uapi.VIDIOC_LOG_STATUS) {
		x.entity.LogStatus = new(false)
	}
}

// part leaves out what a board says of its sensor.
func (x *exercise) part() *Part {
	d := x.entity
	part := &Part{Part: draft.Part{Description: "A copy of " + d.Name, Entity: *d}}
	part.Notef("The driver does not tell gain_model, delays and black_level, or what it allows in mid-stream.")
	for _, loss := range append(x.losses, x.Failures...) {
		part.Notef("Not as the device: %s.", loss)
		part.Warnings = append(part.Warnings, loss)
	}
	part.Name, part.ID, part.Flags = "", 0, 0
	return part
}
