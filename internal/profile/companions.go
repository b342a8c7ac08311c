package profile

import "github.com/vsubdev/vsubdev/internal/text/textfile"

func buildCompanions(root *node, items []*node, sensor string) (companions []*Profile, err error) {
	if len(items) > MaxCompanions {
		return nil, root.locate("with").errorf("%d further media devices are above the limit of %d", len(items), MaxCompanions)
	}
	for _, item := range items {
		keys := item
		if item.kind == scalar {
			if keys, err = readCompanion(item); err != nil {
				return nil, err
			}
		}
		if keys.get("with") != nil {
			return nil, item.errorf("this profile has a \"with\" of its own; list all media devices in one place")
		}
		p, err := build(keys, sensor)
		if err != nil {
			return nil, err
		}
		companions = append(companions, p)
	}
	return companions, nil
}

func readCompanion(name *node) (*node, error) {
	file, read := name.resolve(name.text), textfile.ReadFile
	if isBareName(name.text) {
		file, read = name.text, Source
	}
	text, err := read(file)
	if err != nil {
		return nil, name.errorf("%v", err)
	}
	return parseVersioned(file, text)
}
