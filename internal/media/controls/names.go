package controls

import (
	"fmt"
	"slices"
	"sync"

	"github.com/vsubdev/vsubdev/internal/text/suggest"
	"github.com/vsubdev/vsubdev/uapi"
)

// standardKeys maps v4l2-ctl's names to ids. Of two controls with one name, the
// lower id has it.
var standardKeys = sync.OnceValue(func() map[string]uapi.ControlID {
	keys := map[string]uapi.ControlID{}
	for _, id := range slices.Backward(uapi.ControlIDs()) {
		info, _ := uapi.StandardControl(id)
		keys[uapi.ControlKey(info.Name)] = id
	}
	// The kernel's own short names, which camera engineers use as often.
	keys["vblank"], keys["hblank"] = uapi.V4L2_CID_VBLANK, uapi.V4L2_CID_HBLANK
	keys["hflip"], keys["vflip"] = uapi.V4L2_CID_HFLIP, uapi.V4L2_CID_VFLIP
	keys["link_freq"] = uapi.V4L2_CID_LINK_FREQ
	return keys
})

// StandardID finds a standard control by v4l2-ctl's name for it, or returns 0.
func StandardID(key string) uapi.ControlID { return standardKeys()[key] }

// Named finds a control by its name, in any spelling that ends up as v4l2-ctl's.
func (s *Set) Named(name string) (*Control, error) {
	key := uapi.ControlKey(name)
	keys := make([]string, len(s.controls))
	for i, c := range s.controls {
		if keys[i] = c.Key(); keys[i] == key {
			return c, nil
		}
	}
	if c := s.Find(standardKeys()[key]); c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("there is no control %q%s", name, suggest.Hint(key, keys))
}
