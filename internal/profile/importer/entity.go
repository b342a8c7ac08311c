package importer

import (
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/uapi"
)

// entity takes the first model that can be built with the dump's figures.
func (im *Importer) entity(e *dump.Entity) (*draft.Entity, *board.Entity) {
	im.dropImpossibleRoutes(e)
	var refusals []string
	for _, model := range im.withDriver(e, im.models(e)) {
		d := model(e)
		if d == nil {
			continue
		}
		d.Name, d.ID, d.Flags, d.Notes = e.Name, e.ID, e.Flags, slices.Concat(e.Notes, d.Notes, refusals)
		built, err := im.fitModel(e, d)
		if err != nil {
			if refusal := "A nearer model does not fit: " + err.Error(); !slices.Contains(refusals, refusal) {
				refusals = append(refusals, refusal)
			}
			continue
		}
		im.setFunction(e, d, built.Model.Function)
		built = im.addListing(e, d, built)
		for _, loss := range append(losses(e, built), lostOfListing(im.nodes[e], built.Model.Video)...) {
			im.Warnf(0, "%q: %s cannot be reproduced", e.Name, loss)
		}
		return d, built
	}
	panic("a plain entity or a video node cannot be built: " + strings.Join(refusals, "; "))
}

// fitModel is fit for a model that may have what the dump could not show.
func (im *Importer) fitModel(e *dump.Entity, d *draft.Entity) (*board.Entity, error) {
	if len(d.Keys) > 0 || im.isHiddenCamera(e) {
		built, err := Build(d)
		if err == nil {
			err = im.checkKnown(e, built)
		}
		// media-ctl shows no formats of an entity without a node.
		if err != nil || e.Node == "" && !hasFormats(e) {
			return built, err
		}
	}
	if len(e.Routes) == 0 && len(d.State.Routes) > 0 {
		e.Routes, im.hiddenRoutes[e] = d.State.Routes, true
		d.Notef("Guess: the routes, which the dump does not show.")
	}
	if d.Keys.Has("kind") && isSubdev(e) && len(e.Routes) == 0 {
		im.guessFormats(e, d)
	}
	return fit(e, d)
}

// guessFormats is for a known driver, whose pads have formats whatever the dump shows. Those
// of their links let the board stream.
func (im *Importer) guessFormats(e *dump.Entity, d *draft.Entity) {
	for _, pad := range e.Pads {
		if peer := im.peerStreams(pad); pad.Streams == nil && peer != nil && isUsable(peer[0].Format) {
			pad.Streams = []dump.Stream{{Format: peer[0].Format}}
			d.Notef("Guess: the format %v, where the dump shows none.", peer[0].Format)
		}
	}
}

// A model returns nil for an entity that it does not suit.
type model func(*dump.Entity) *draft.Entity

// models lists the nearest first. The last can always be built.
func (im *Importer) models(e *dump.Entity) []model {
	switch {
	case isVideoNode(e):
		return []model{im.listedCapture, im.capture, im.bareCapture}
	case !isSubdev(e):
		return []model{plain}
	case len(e.Pads) == 0 && e.Subtype == "lens":
		return []model{lens}
	case hasTimings(e):
		return []model{im.hdmi, im.processor, plain}
	case len(e.Routes) == 0 && !hasFormats(e):
		return []model{im.webcam, plain}
	case im.isSource(e):
		return []model{
			im.decoder, im.withListedModes(im.knownSensor), im.withListedModes(im.sensor),
			im.knownSensor, im.sensor, im.bareSensor, im.bridge, im.processor, plain,
		}
	}
	return []model{im.bridge, im.processor, plain}
}

func plain(e *dump.Entity) *draft.Entity {
	if len(e.Pads) == 0 {
		return &draft.Entity{Settings: &draft.Plain{}}
	}
	return &draft.Entity{Settings: &draft.Plain{Pads: padFlags(e)}}
}

func lens(*dump.Entity) *draft.Entity {
	return &draft.Entity{Settings: &draft.Lens{}, Notes: draft.Notes{"Guess: a focus motor."}}
}

// The functions that MEDIA_IOC_ENUM_ENTITIES tells apart, by media-ctl's names.
// Those of nodes are the kernel's MEDIA_ENT_T_DEVNODE types.
var (
	subdevFunctions = map[string]uapi.EntityFunction{
		"sensor": uapi.MEDIA_ENT_F_CAM_SENSOR, "flash": uapi.MEDIA_ENT_F_FLASH, "lens": uapi.MEDIA_ENT_F_LENS,
		"decoder": uapi.MEDIA_ENT_F_ATV_DECODER, "tuner": uapi.MEDIA_ENT_F_TUNER,
	}
	nodeFunctions = map[string]uapi.EntityFunction{"fb": 0x10002, "alsa": 0x10003, "dvb": 0x10004, "unknown": 0x1ffff}
)

// setFunction keeps the model's function wherever media-ctl prints the same for it.
func (im *Importer) setFunction(e *dump.Entity, d *draft.Entity, has uapi.EntityFunction) {
	want, named := subdevFunctions[e.Subtype]
	switch {
	case isVideoNode(e) || e.Missing || e.Type == "":
		return
	case !isSubdev(e):
		word, _, _ := strings.Cut(e.Subtype, " ")
		if want, named = nodeFunctions[word]; !named {
			want = nodeFunctions["unknown"]
		}
		if e.Type != dump.TypeNode || word != e.Subtype || !named {
			im.Warnf(0, "%q: today's kernels have no type %q with the subtype %q", e.Name, e.Type, e.Subtype)
		}
		d.Notef("No V4L2 entity: only its place in the graph is rebuilt.")
	case named:
	case has < uapi.MEDIA_ENT_F_OLD_BASE || has > uapi.MEDIA_ENT_F_TUNER:
		want = has
	default:
		want = uapi.MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN
	}
	if isSubdev(e) && e.Type != dump.TypeSubdev {
		im.Warnf(0, "%q becomes a sub-device, as its node says; its type in the dump is %q", e.Name, e.Type)
	}
	if want != has {
		d.Function = &want
	}
}

func (im *Importer) dropImpossibleRoutes(e *dump.Entity) {
	pads := &devices.Model{Pads: padFlags(e), Routing: &devices.Routing{Fixed: im.isSource(e)}}
	e.Routes = slices.DeleteFunc(e.Routes, func(r devices.Route) bool {
		err := board.CheckRouteEnds(pads, []devices.Route{r})
		if err != nil {
			im.Warnf(0, "%q: ignored %v", e.Name, err)
		}
		return err != nil
	})
}

// defaultRoutes leaves out routes that conflict, which only the state can hold.
func defaultRoutes(e *dump.Entity) (routes []devices.Route) {
	for _, r := range e.Routes {
		if !slices.ContainsFunc(routes, func(other devices.Route) bool { return other.Source == r.Source }) {
			routes = append(routes, r)
		}
	}
	return routes
}
