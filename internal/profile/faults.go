package profile

import (
	"errors"
	"fmt"

	"github.com/vsubdev/vsubdev/devices"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
)

func (b *builder) faults(root *node, specs []fault.Spec) (rules []*fault.Rule, err error) {
	if len(specs) > fault.MaxFaults {
		return nil, root.locate("faults").errorf("%d faults are above the limit of %d", len(specs), fault.MaxFaults)
	}
	for i, spec := range specs {
		path, target := fmt.Sprintf("faults.%d.", i), fault.Target{Board: b.board}
		if spec.Entity != "" {
			if target.Entity, err = b.entity(spec.Entity); err != nil {
				return nil, root.locate(path+"entity").errorf("entity: %v", err)
			}
		}
		rule, err := spec.Check(target)
		if setting, bad := errors.AsType[*devices.SettingError](err); bad {
			return nil, root.locate(path+setting.Path).errorf("%v", setting)
		}
		rules = append(rules, rule)
	}
	return rules, nil
}
