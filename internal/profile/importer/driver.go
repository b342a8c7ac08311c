package importer

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/host"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/uapi"
)

func matches(name string, patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		matched, _ := path.Match(pattern, name) // a test holds the patterns valid
		return matched
	})
}

// findDriver goes by the driver's name and its entities, or without a name by those alone.
func (im *Importer) findDriver() {
	im.driver = &profile.Driver{}
	if im.AsDumped {
		return
	}
	all, err := profile.Drivers()
	if err != nil {
		im.Warnf(0, "no driver is known: %v", err)
	}
	name := im.dump.Header[dump.Driver]
	for _, d := range all {
		signed := slices.ContainsFunc(im.dump.Entities, func(e *dump.Entity) bool { return matches(e.Name, d.Signs...) })
		if signed && name == "" || matches(name, d.Names...) && (signed || d.Signs == nil) {
			im.driver = d
			return
		}
	}
}

func (im *Importer) driverName() string {
	return cmp.Or(im.dump.Header[dump.Driver], cmp.Or(im.driver.Names...))
}

// role is the name that a driver's rules have for entities like e, if any.
func (im *Importer) role(e *dump.Entity) string {
	switch {
	case isVideoNode(e) && len(e.Pads) == 0:
		return "padless"
	case isVideoNode(e) && e.Pads[0].IsSink() && !im.carriesMetadata(e):
		return "capture"
	case im.isHiddenCamera(e):
		return "camera"
	case isSubdev(e) && e.Subtype == "sensor":
		return "sensor"
	}
	return ""
}

// rule returns one without keys for an entity of which the driver says nothing.
func (im *Importer) rule(e *dump.Entity) profile.Rule {
	role := im.role(e)
	revision, _ := im.dump.Header.Revision() // 0 if there is none
	for _, r := range im.driver.Rules {
		if r.Revision != 0 && r.Revision != revision {
			continue
		}
		if r.Role != "" && r.Role == role || r.Role == "" && matches(e.Name, r.Name) {
			return r
		}
	}
	return profile.Rule{}
}

// withDriver puts the models that a known driver has for an entity before the guessed ones.
func (im *Importer) withDriver(e *dump.Entity, guessed []model) []model {
	rule := im.rule(e)
	kind := rule.Keys.Text("kind")
	if len(rule.Keys) == 0 || kind == "plain" {
		return guessed
	}
	var known []model
	for _, guess := range guessed {
		known = append(known, func(e *dump.Entity) *draft.Entity {
			// Keys without a kind are for what the role says.
			d := guess(e)
			if d == nil || d.Settings.Kind() != cmp.Or(kind, rule.Role, "capture") {
				return nil
			}
			return im.addKeys(e, d, rule)
		})
	}
	if kind != "" && kind != "capture" && kind != "webcam" {
		known = nil
	}
	if kind != "" && kind != "capture" {
		known = append(known, func(e *dump.Entity) *draft.Entity { return im.addKeys(e, im.ownKind(e, rule), rule) })
	}
	return append(known, guessed...)
}

// ownKind starts an entity whose kind the driver gives.
func (im *Importer) ownKind(e *dump.Entity, rule profile.Rule) *draft.Entity {
	routes := e.Routes
	if rule.Routed && len(routes) == 0 {
		routes = im.likelyRoutes(e)
	}
	d := &draft.Entity{State: draft.State{Routes: routes}}
	if im.nodes[e].HasFormats() {
		d.Notef("Its formats are those of the model, not of the listing.")
	}
	b := &draft.Bridge{Pads: padFlags(e), Routes: defaultRoutes(&dump.Entity{Routes: routes})}
	if b.Routes == nil {
		b.Routing = new(false)
	} else {
		b.Routing = new(true)
	}
	if rule.Keys.Has("pads") && !showsPadFlags(e) {
		b.Pads = nil
	}
	switch rule.Keys.Text("kind") {
	case "bridge":
		d.Settings = b
	case "csi2rx":
		d.Settings = (*draft.Receiver)(b)
	}
	return d
}

// showsPadFlags is false for every entity in a dump of a media-ctl that prints only directions.
func showsPadFlags(e *dump.Entity) bool {
	return slices.ContainsFunc(e.Pads, func(p *dump.Pad) bool { return p.Flags&^directions != 0 })
}

const directions = uapi.MEDIA_PAD_FL_SINK | uapi.MEDIA_PAD_FL_SOURCE

// likelyRoutes explains the formats of an entity whose routes the dump does not show.
func (im *Importer) likelyRoutes(e *dump.Entity) (routes []devices.Route) {
	sinks, sources := sides(e)
	for rank, source := range sources {
		out := e.Pads[source].Stream(0)
		// The sink of the same rank is tried first.
		for _, sink := range slices.Concat(sinks[min(rank, len(sinks)):], sinks) {
			if in := e.Pads[sink].Stream(0); in != nil && out != nil && sizeOf(in.Format) == sizeOf(out.Format) {
				routes = append(routes, devices.Route{Sink: devices.Stream{Pad: sink}, Source: devices.Stream{Pad: source}, Active: true})
				break
			}
		}
	}
	return routes
}

// addKeys gives d the keys of a rule, but for those that the report decides.
func (im *Importer) addKeys(e *dump.Entity, d *draft.Entity, rule profile.Rule) *draft.Entity {
	// The counts of pads differ from chip to chip, and a node by itself has no source to drive.
	keys := rule.Keys.Without("sinks", "sources", "drives_source")
	if len(im.listings[e]) > 0 {
		keys = keys.Without("controls")
	}
	if b, ok := d.Settings.(*draft.Bridge); ok && b.Routes == nil {
		keys = keys.Without("routes")
	}
	if size := im.sensorDataSize(); size > 0 && keys.Has("sensor_data") {
		keys = append(keys.Without("sensor_data"), profile.Value{Key: "sensor_data", Text: new(fmt.Sprint(size))})
	}
	if c, ok := d.Settings.(*draft.Capture); ok {
		c.OwnFormatOnly = c.OwnFormatOnly && !keys.Has("kind")
		if keys.Has("pads") && !showsPadFlags(e) {
			c.Pads = nil
		}
		if keys.Has("formats") && !im.nodes[e].HasFormats() {
			c.Formats, c.Metadata, d.Notes = nil, false, nil
		}
	}
	d.Keys = append(d.Keys, withDumpedCodes(e, keys)...)
	d.Notef("Added from what is known of %s: %s.", im.driverName(), keyNames(keys))
	return d
}

// withDumpedCodes adds to a list of codes those that a later kernel shows on the sink pads.
func withDumpedCodes(e *dump.Entity, keys profile.Keys) profile.Keys {
	i := slices.IndexFunc(keys, func(v profile.Value) bool { return v.Key == "codes" && v.IsList })
	for at, s := range streams(e) {
		code := s.Format.Code.String()
		isCode := func(v profile.Value) bool { return v.Text != nil && *v.Text == code }
		if i >= 0 && e.Pads[at.Pad].IsSink() && isReal(s.Format.Code) && !slices.ContainsFunc(keys[i].Members, isCode) {
			keys[i].Members = append(slices.Clip(keys[i].Members), profile.Value{Text: &code})
		}
	}
	return keys
}

func keyNames(keys profile.Keys) string {
	var names []string
	for _, v := range keys {
		names = append(names, v.Key)
	}
	return strings.Join(names, ", ")
}

// sensorDataSize is the length of the embedded data that a sensor has on a pad of its own, or 0.
func (im *Importer) sensorDataSize() uint32 {
	for _, e := range im.dump.Entities {
		for _, s := range streams(e) {
			if s.Format.Code == dump.SensorData && im.isSource(e) {
				return s.Format.Width
			}
		}
	}
	return 0
}

// checkKnown refuses the model of a driver that has other pads in this kernel, or further formats.
func (im *Importer) checkKnown(e *dump.Entity, built *board.Entity) error {
	if !slices.EqualFunc(e.Pads, built.Pads, func(want *dump.Pad, has *board.Pad) bool { return want.IsSink() == has.IsSink() }) {
		return fmt.Errorf("the %s has other pads", built.Kind)
	}
	if code := im.busOf(e).Code; built.Kind == "capture" && isReal(code) && !im.carriesMetadata(e) && built.Video.Enumerate(code, 0) == nil {
		return fmt.Errorf("no format that is known of %s is captured from %v", im.driverName(), code)
	}
	return nil
}

// addDriver gives the board what the driver has besides its entities.
func (im *Importer) addDriver(b *draft.Board) {
	if b.Device.Keys = im.driver.Device; b.Device.Keys.Has("usb") {
		if _, ok := host.ParseUSBPort(*cmp.Or(b.Device.BusInfo, new(""))); !ok {
			b.Device.BusInfo = new(host.USBPort{Controller: "xhci-hcd.0", Path: "1"}.BusInfo())
			b.Device.Notef("Guess: the bus info, since the report has none that names a USB port.")
		}
	}
	if len(b.Device.Keys) > 0 {
		b.Device.Notef("Added from what is known of %s: %s.", im.driverName(), keyNames(b.Device.Keys))
	}
	// A media-ctl that counts routes, and finds none where the driver has some, has met a stock kernel.
	hidden := func(e *dump.Entity) bool { return im.hiddenRoutes[e] && e.CountsRoutes }
	shown := func(e *dump.Entity) bool { return len(e.Routes) > 0 && !im.hiddenRoutes[e] }
	if slices.ContainsFunc(im.dump.Entities, hidden) && !slices.ContainsFunc(im.dump.Entities, shown) {
		b.Streams = new(false)
		b.Notef("The streams API is off, since the dump shows no routes where the driver has some.")
	}
}
