package importer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vsubdev/vsubdev/internal/profile/draft"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
)

const (
	subdevStem = "/dev/v4l-subdev"
	videoStem  = "/dev/video"
)

// isSubdev goes by the node too: old kernels called some sub-devices nodes.
func isSubdev(e *dump.Entity) bool {
	return e.Type == dump.TypeSubdev || strings.HasPrefix(e.Node, subdevStem) || e.Type == "" && !strings.HasPrefix(e.Node, videoStem)
}

func isVideoNode(e *dump.Entity) bool {
	return !isSubdev(e) && (e.Subtype == "v4l" || strings.HasPrefix(e.Node, videoStem))
}

// numberNodes gives the nodes the dump's names, unless they would get them anyway.
func (im *Importer) numberNodes(drafts map[*dump.Entity]*draft.Entity) {
	byID := slices.SortedFunc(slices.Values(im.dump.Entities), func(a, b *dump.Entity) int { return int(a.ID) - int(b.ID) })
	numbers, owners := map[*draft.Entity]*uint8{}, map[string]*dump.Entity{}
	counts, inOrder := map[string]int{}, true
	for _, e := range byID {
		stem := subdevStem
		if isVideoNode(e) {
			stem = videoStem
		}
		n, err := strconv.ParseUint(strings.TrimPrefix(e.Node, stem), 10, 8)
		switch {
		case e.Missing:
		case e.Node == "":
			drafts[e].Node = new(false)
			continue
		case !isSubdev(e) && !isVideoNode(e), err != nil && !strings.HasPrefix(e.Node, stem) && !strings.HasPrefix(e.Node, "/dev/char/"):
			im.Warnf(0, "%q has no device node: %s is neither a video nor a sub-device node", e.Name, e.Node)
			drafts[e].Node = new(false)
			continue
		case err != nil:
			im.Warnf(0, "%q gets another node than %s", e.Name, e.Node)
		case owners[e.Node] != nil && stem == videoStem:
			drafts[e].NodeOf = strconv.Itoa(int(owners[e.Node].ID))
			continue
		case owners[e.Node] != nil:
			im.Warnf(0, "%q gets a node of its own: it cannot share %s with %q", e.Name, e.Node, owners[e.Node].Name)
		default:
			numbers[drafts[e]], owners[e.Node] = new(uint8(n)), e
			inOrder = inOrder && int(n) == counts[stem]
		}
		counts[stem]++
	}
	for e, n := range numbers {
		if !inOrder {
			e.NodeNumber = n
		}
	}
}
