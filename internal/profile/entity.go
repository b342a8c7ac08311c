package profile

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/media/board"
	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/internal/media/drive"
	"github.com/vsubdev/vsubdev/internal/picture"
	"github.com/vsubdev/vsubdev/internal/profile/quirk"
	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
	"github.com/vsubdev/vsubdev/uapi"

	// The bundled models.
	_ "github.com/vsubdev/vsubdev/devices/bridge"
	_ "github.com/vsubdev/vsubdev/devices/capture"
	_ "github.com/vsubdev/vsubdev/devices/csi2rx"
	_ "github.com/vsubdev/vsubdev/devices/decoder"
	_ "github.com/vsubdev/vsubdev/devices/hdmi"
	_ "github.com/vsubdev/vsubdev/devices/ipu3"
	_ "github.com/vsubdev/vsubdev/devices/isi"
	_ "github.com/vsubdev/vsubdev/devices/lens"
	_ "github.com/vsubdev/vsubdev/devices/pisp"
	_ "github.com/vsubdev/vsubdev/devices/plain"
	_ "github.com/vsubdev/vsubdev/devices/processor"
	_ "github.com/vsubdev/vsubdev/devices/rkisp1"
	_ "github.com/vsubdev/vsubdev/devices/sensor"
	_ "github.com/vsubdev/vsubdev/devices/vim2m"
	_ "github.com/vsubdev/vsubdev/devices/webcam"
)

// maxUseDepth ends a part that uses itself.
const maxUseDepth = 8

type builder struct {
	board  *board.Board
	kinds  []devices.Kind
	parts  map[string]*node
	scenes map[devices.Path]*picture.Scene
	byName map[string][]*board.Entity
	byID   map[uint32]*board.Entity
	// written holds where the profile has each entity.
	written map[*board.Entity]*node
	// ancillary waits until every entity is known.
	ancillary []ancillary
}

func newBuilder(b *board.Board) *builder {
	return &builder{
		board: b, kinds: devices.Kinds(), parts: map[string]*node{}, scenes: map[devices.Path]*picture.Scene{},
		byName: map[string][]*board.Entity{}, byID: map[uint32]*board.Entity{}, written: map[*board.Entity]*node{},
	}
}

// modelView is the devices.Entity that a model gets.
type modelView struct {
	*controls.Builder
	entity *board.Entity
}

func (v modelView) Name() string            { return v.entity.Name }
func (v modelView) Active() *devices.State  { return v.entity.Active() }
func (v modelView) Notify(event uapi.Event) { v.entity.Notify(event) }

func (b *builder) addEntity(own *node) error {
	if own.kind != mapping {
		return own.errorf("an entity needs %v, such as \"name:\" and \"kind:\"", mapping)
	}
	n, err := b.withPart(own, 0)
	if err != nil {
		return err
	}
	kind, err := b.kindOf(n)
	if err != nil {
		return err
	}
	var common entity
	config := kind.NewConfig()
	if err := decode(n, &common, config); err != nil {
		return err
	}
	e := &board.Entity{
		ID: common.ID, Name: common.Name, Kind: kind.Name, Flags: common.Flags, FirmwareNode: common.FirmwareNode,
		Hidden: common.Hidden, HasNode: orTrue(common.Node) && !common.Hidden && common.NodeOf == "",
		NodeNumber: common.NodeNumber, ReadOnly: common.ReadOnly, LogsStatus: orTrue(common.LogStatus),
	}
	if err := b.register(n, e); err != nil {
		return err
	}
	for i, name := range common.Ancillary {
		b.ancillary = append(b.ancillary, ancillary{n.locate(fmt.Sprint("ancillary.", i)), e, name})
	}

	b.written[e] = n
	if common.NodeOf != "" {
		if e.NodeOf, err = b.entity(common.NodeOf); err != nil {
			return n.locate("node_of").errorf("node_of: %v", err)
		} else if e.NodeOf == e || !e.NodeOf.HasNode || e.NodeOf.IsSubdev() {
			return n.locate("node_of").errorf("node_of: %q is no earlier entity with a video node", common.NodeOf)
		}
	}

	if err = b.build(e, &common, kind, config, b.board.Attach); err == nil && e.Video != nil && e.Video.Capture != nil {
		e.Instantiate = func() (*board.Entity, error) { return b.instantiate(e, n, kind) }
	}
	if setting := (*devices.SettingError)(nil); errors.As(err, &setting) {
		return n.locate(setting.Path).errorf("entity %q: %v", e.Name, setting)
	} else if err != nil {
		return n.errorf("entity %q: %v", e.Name, err)
	}
	return nil
}

// instantiate decodes the settings again, since a model may keep and change them.
func (b *builder) instantiate(of *board.Entity, n *node, kind devices.Kind) (*board.Entity, error) {
	var common entity
	config := kind.NewConfig()
	if err := decode(n, &common, config); err != nil {
		return nil, err
	}
	e := &board.Entity{ID: of.ID, Name: of.Name, Kind: of.Kind, Node: of.Node, LogsStatus: of.LogsStatus}
	return e, b.build(e, &common, kind, config, b.board.Equip)
}

// driveSources sets up what lies before each node that drives its source.
func (b *builder) driveSources() error {
	for _, e := range b.board.Entities {
		if e.Video != nil && e.Video.DrivesSource {
			if err := drive.To(e).Start(); err != nil {
				return b.written[e].locate("drives_source").errorf("entity %q cannot drive its source: %v", e.Name, err)
			}
		}
	}
	return nil
}

// withPart lays an entity over the part that it uses.
func (b *builder) withPart(n *node, depth int) (*node, error) {
	use := n.get("use")
	if use == nil {
		return n, nil
	}
	if depth == maxUseDepth {
		return nil, use.errorf("parts use each other deeper than the limit of %d", maxUseDepth)
	}
	file, read := use.resolve(use.text), textfile.ReadFile
	if isBareName(use.text) {
		if !slices.Contains(Parts(), strings.ToLower(use.text)) {
			return nil, use.errorf("there is no bundled part %q%s", use.text, suggest.Hint(use.text, Parts()))
		}
		file, read = path.Join(partFolder, use.text), Source
	}
	if b.parts[file] == nil {
		text, err := read(file)
		if err != nil {
			return nil, use.errorf("%v", err)
		}
		part, err := parseVersioned(file, text)
		if err != nil {
			return nil, err
		}
		if b.parts[file], err = b.withPart(part.without("version", "description"), depth+1); err != nil {
			return nil, err
		}
	}
	return n.over(b.parts[file]), nil
}

func (b *builder) kindOf(n *node) (devices.Kind, error) {
	given := n.get("kind")
	var names []string
	for _, kind := range b.kinds {
		if given != nil && strings.EqualFold(kind.Name, given.text) {
			return kind, nil
		}
		names = append(names, kind.Name)
	}
	if given == nil {
		return devices.Kind{}, n.errorf("the entity needs \"kind\" (%s) or \"use\" (%s)", strings.Join(names, ", "), strings.Join(Parts(), ", "))
	}
	return devices.Kind{}, given.errorf("unknown kind %q%s", given.text, suggest.Hint(given.text, names))
}

func (b *builder) register(n *node, e *board.Entity) error {
	namesakes := b.byName[e.Name]
	switch {
	case e.Name == "":
		return n.errorf("the entity needs a \"name\"")
	case e.ID > board.MaxEntityID:
		return n.locate("id").errorf("ids end at %d", board.MaxEntityID)
	case b.byID[e.ID] != nil:
		return n.locate("id").errorf("%q has id %d already", b.byID[e.ID].Name, e.ID)
	case len(namesakes) > 0 && (e.ID == 0 || namesakes[0].ID == 0):
		return n.locate("name").errorf("%q is taken; entities can share a name only if each has an \"id\"", e.Name)
	}
	b.byName[e.Name] = append(namesakes, e)
	if e.ID != 0 {
		b.byID[e.ID] = e
	}
	return checkName(n, "name", e.Name, len(uapi.MediaV2Entity{}.Name))
}

func (b *builder) build(e *board.Entity, common *entity, kind devices.Kind, config any, attach func(*board.Entity, *devices.Model)) error {
	if len(common.Controls) > MaxControls {
		return devices.BadSetting("controls", "%d controls are above the limit of %d", len(common.Controls), MaxControls)
	}
	controlBuilder, err := controls.NewBuilder(&e.Controls, common.Controls)
	if err != nil {
		return err
	}
	model, err := kind.Build(modelView{controlBuilder, e}, config)
	if err := cmp.Or(err, controlBuilder.Complete()); err != nil {
		return err
	}
	if common.Function != nil {
		if (*common.Function == uapi.MEDIA_ENT_F_IO_V4L) != (model.Function == uapi.MEDIA_ENT_F_IO_V4L) {
			return devices.BadSetting("function", "video nodes, and nothing else, have the function %v", uapi.MEDIA_ENT_F_IO_V4L)
		}
		model.Function = *common.Function
	}
	if err := checkModel(model); err != nil {
		return err
	}
	if e.Scene, err = b.scene(model.Picture); err != nil {
		return err
	}
	if err := quirk.Apply(model, common.Quirks); err != nil {
		return err
	}
	attach(e, model)
	if err := common.State.apply(e); err != nil {
		return err
	}
	return controlBuilder.Start()
}

// scene reads each file once, however many sensors see it.
func (b *builder) scene(p *devices.Picture) (*picture.Scene, error) {
	if p == nil || p.Scene == "" {
		return nil, nil
	}
	if b.scenes[p.Scene] == nil {
		scene, err := picture.LoadScene(string(p.Scene))
		if err != nil {
			return nil, devices.BadSetting("scene", "%q: %v", p.Scene, errors.Unwrap(err))
		}
		b.scenes[p.Scene] = scene
	}
	return b.scenes[p.Scene], nil
}

func checkModel(model *devices.Model) error {
	if len(model.Pads) > MaxPads {
		return devices.BadSetting("pads", "%d pads are above the limit of %d", len(model.Pads), MaxPads)
	}
	for i, flags := range model.Pads {
		if direction := flags & (uapi.MEDIA_PAD_FL_SINK | uapi.MEDIA_PAD_FL_SOURCE); direction != uapi.MEDIA_PAD_FL_SINK && direction != uapi.MEDIA_PAD_FL_SOURCE {
			return devices.BadSetting(fmt.Sprint("pads.", i), "a pad is either a sink or a source")
		}
	}
	if model.Routing != nil {
		if err := board.CheckRoutes(model, model.Routing.Default); err != nil {
			return devices.BadSetting("routes", "%v", err)
		}
	}
	return board.CheckVideo(model)
}
