package bench

import (
	"encoding/base64"
	"os/exec"
	"path/filepath"
	"strings"
)

// The machine has no driver for a shared folder, so its files come back over
// the console, between two of these lines.
const archiveMark = "guest: files\n"

// armCameraScript is given the environment as arguments.
const armCameraScript = `
export JOB=/job/files PATH=$PATH:/usr/bin:/clients/arm64/bin
cd $JOB/work
status=0
env "$@" sh -eu $JOB/script >$JOB/stdout 2>$JOB/stderr || status=$?
echo $status >$JOB/status
printf '` + archiveMark + `'
tar -C $JOB -c . | gzip -1 | base64
printf '` + archiveMark + `'
`

// ARMCamera runs a script on the machine of [Bench.ARM], with Debian's arm64
// libcamera 0.7, which has the pipeline handlers of Arm boards. On PATH are
// vsubdevd, cam and v4l-utils. The script starts in a copy of [Bench.Dir], and
// its files are copied back.
//
// A boot takes a quarter of a minute and files are slow to return, so let one
// script start `vsubdevd run` several times, and keep few and small frames.
func (b *Bench) ARMCamera(script string, options ...Option) Result {
	b.t.Helper()
	j := b.newJob("", options)
	j.write("script", script)
	_, err := output(nil, "sh", "-ec", `cd "$0"; mkdir -p job/files; cp script job/files; cp -r "$1" job/files/work`, j.dir, b.Dir)
	must(b.t, err)

	libcamera := filepath.Join(stage(b.t, "armcamera"), "initramfs")
	console := b.bootARM(j.dir, "set -- "+quote(j.env...)+armCameraScript, j.settings, libcamera)
	console, archive, _ := strings.Cut(console, archiveMark)
	archive, _, _ = strings.Cut(archive, archiveMark)

	unpack := exec.Command("sh", "-ec", `tar -xz --no-same-owner --exclude=./script; cp -r work/. "$0"`, b.Dir)
	unpack.Dir, unpack.Stdin = j.dir, base64.NewDecoder(base64.StdEncoding, strings.NewReader(archive))
	out, err := unpack.CombinedOutput()
	return j.finish(console+string(out), err)
}
