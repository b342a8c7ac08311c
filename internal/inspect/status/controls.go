package status

import (
	"fmt"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/vsubdev/vsubdev/internal/media/controls"
	"github.com/vsubdev/vsubdev/uapi"
)

// ControlInfo is all of a control but its value.
type ControlInfo struct {
	Name    string     `json:"name"`
	Type    string     `json:"type"`
	Min     int64      `json:"min"`
	Max     int64      `json:"max"`
	Step    int64      `json:"step"`
	Default int64      `json:"default"`
	Flags   []string   `json:"flags"`
	Menu    []MenuItem `json:"menu,omitempty"`
}

// MenuItem is an item that can be chosen.
type MenuItem struct {
	Index uint32 `json:"index"`
	Name  string `json:"name"`
}

func controlInfo(set *controls.Set) []ControlInfo {
	all := []ControlInfo{}
	for _, c := range set.All() {
		q := uapi.QueryExtCtrl{ID: c.ID()}
		if set.Query(&q) != nil || q.Type == uapi.V4L2_CTRL_TYPE_CTRL_CLASS {
			continue
		}
		limits := c.Range()
		info := ControlInfo{
			Name: c.Key(), Type: c.Type().String(), Min: limits.Min, Max: limits.Max, Step: limits.Step, Default: limits.Default,
			Flags: []string{}, Menu: menu(set, c),
		}
		if q.Flags != 0 {
			info.Flags = strings.Split(q.Flags.String(), ",")
		}
		all = append(all, info)
	}
	return all
}

func menu(set *controls.Set, c *controls.Control) (items []MenuItem) {
	if c.Type() != uapi.V4L2_CTRL_TYPE_MENU && c.Type() != uapi.V4L2_CTRL_TYPE_INTEGER_MENU {
		return nil
	}
	for index := c.Range().Min; index <= c.Range().Max; index++ {
		switch item := (uapi.Querymenu{ID: c.ID(), Index: uint32(index)}); {
		case set.QueryMenu(&item) != nil:
		case c.Type() == uapi.V4L2_CTRL_TYPE_MENU:
			items = append(items, MenuItem{item.Index, unix.ByteSliceToString(item.Name[:])})
		default:
			items = append(items, MenuItem{item.Index, fmt.Sprint(item.Value())})
		}
	}
	return items
}
