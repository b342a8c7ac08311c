package command

import (
	"fmt"

	"github.com/sirupsen/logrus"

	"github.com/vsubdev/vsubdev/internal/v4l2/video"
)

// logFormatter gives a command that mends a pipeline a line of its own, where no
// escaping keeps it from being pasted.
type logFormatter struct{ logrus.TextFormatter }

func (f *logFormatter) Format(entry *logrus.Entry) ([]byte, error) {
	command, ok := entry.Data[video.MendField]
	// A formatter gets a copy of the entry's fields.
	delete(entry.Data, video.MendField)
	line, err := f.TextFormatter.Format(entry)
	if ok {
		line = fmt.Appendf(line, "  mend it with: %v\n", command)
	}
	return line, err
}
