package install

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/tests/bench"
)

// shell runs a script as the tests' own user, who has Go. $SOURCE is the checkout.
func shell(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.Command("bash", "-euo", "pipefail", "-c", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "SOURCE="+bench.Module(t), "MAKEFLAGS=", "CGO_ENABLED=0")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v\n%s", script, err, out)
	}
	return string(out)
}

// release makes a repository of the checkout's files as they are, with a tag.
func release(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	shell(t, dir, `
		tar -C "$SOURCE" -c --exclude=./.git --exclude=./bin --exclude=./dist . | tar -x --no-same-owner
		git init -q
		git add -A
		git -c user.name=test -c user.email=test@invalid commit -qm release
		git tag v0.1.0`)
	return dir
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func runsABoard(t *testing.T, b *bench.Bench, program string) {
	t.Helper()
	contains(t, b.Host(program+" --version; "+program+" run -p mux -- media-ctl -p").Stdout, "vsubdevd v0.1.0\n", "Sensor B")
}

func TestMakeInstallAndDeb(t *testing.T) {
	b := bench.New(t, bench.NoDaemon)
	clone := t.TempDir()
	shell(t, clone, "git clone -q "+release(t)+" .; make install PREFIX=/opt/camera DESTDIR="+b.Path("root")+"; make deb")
	prefix := b.Path("root/opt/camera")

	t.Run("binary", func(t *testing.T) { runsABoard(t, b, prefix+"/bin/vsubdevd") })

	t.Run("man page", func(t *testing.T) {
		// Some images replace man by a stub, so this is the formatter behind it.
		page := shell(t, prefix, "zcat share/man/man1/vsubdevd.1.gz | groff -man -Tascii -P-cbou -ww -rLL=200n")
		contains(t, page, "vsubdevd serve [flags]", "-p, --profile NAME|FILE", "vsubdevd run -- media-ctl -p")
		if strings.Contains(page, "warning:") {
			t.Errorf("groff warns:\n%s", page)
		}
	})

	t.Run("AppArmor profile", func(t *testing.T) {
		contains(t, shell(t, clone, `export DPKG_ROOT=$PWD/system; link=system/etc/apparmor.d/vsubdevd
			dpkg-deb -R dist/*_amd64.deb system
			mkdir -p system/etc/apparmor.d/abi
			system/DEBIAN/postinst configure; test ! -L $link
			touch system/etc/apparmor.d/abi/4.0
			system/DEBIAN/postinst configure; cat system$(readlink $link)
			system/DEBIAN/prerm remove; test ! -L $link`), `profile vsubdevd "/usr/bin/vsubdevd"`, "userns,")
	})

	t.Run("completion", func(t *testing.T) {
		contains(t, shell(t, prefix, `set +eu; PATH=$PWD/bin:$PATH
			source /usr/share/bash-completion/bash_completion
			source share/bash-completion/completions/vsubdevd
			COMP_LINE='vsubdevd run -p sc' COMP_POINT=18 COMP_WORDS=(vsubdevd run -p sc) COMP_CWORD=3
			__start_vsubdevd
			echo "${COMPREPLY[@]}"`), "scaler-pipeline")
	})

	t.Run("schema", func(t *testing.T) {
		const validate = `/usr/bin/python3 -c '
import json, jsonschema, sys, yaml
schema = json.load(open("share/vsubdevd/profile.schema.json"))
jsonschema.Draft7Validator.check_schema(schema)
for name in sys.argv[1:]:
    for error in jsonschema.Draft7Validator(schema).iter_errors(yaml.safe_load(open(name))):
        print(name, error.json_path, error.message[:200])' `
		if out := shell(t, prefix, validate+`"$SOURCE"/profiles/*.yaml "$SOURCE"/tests/models/testdata/shapes.yaml`); out != "" {
			t.Errorf("valid profiles are refused:\n%s", out)
		}
		bad := b.WriteFile("bad.yaml", "version: 1\nentities: [{name: A, kind: sensor, mode: 1, pixel_rate: fast}, {name: B, kind: lense}]")
		contains(t, shell(t, prefix, validate+bad), "$.entities[0].mode", "$.entities[0].pixel_rate", "$.entities[1].kind")
	})

	t.Run("deb", func(t *testing.T) {
		for arch, machine := range map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64} {
			deb := "dist/vsubdevd_0.1.0_" + arch + ".deb"
			contains(t, shell(t, clone, "dpkg-deb -x "+deb+" "+b.Path(arch)+"; dpkg-deb -f "+deb), "Architecture: "+arch)
			program, err := elf.Open(b.Path(arch + "/usr/bin/vsubdevd"))
			if err != nil {
				t.Fatal(err)
			}
			if program.Machine != machine || program.Section(".dynamic") != nil {
				t.Errorf("the %s package has a program for %v, or one that is not static", arch, program.Machine)
			}
			_ = program.Close()
		}
		// The unit's only dependent runs once systemd has heard that it is ready.
		shell(t, clone, "cp dist/*_amd64.deb "+b.Dir)
		contains(t, b.Guest(`
			dpkg -i ./*.deb >/dev/null
			echo 'VSUBDEVD_ARGS="-p hdmi"' >/etc/default/vsubdevd
			systemd-analyze verify --man=no vsubdevd.service
			mkdir -p /etc/systemd/system/vsubdevd.service.d
			printf '[Unit]\nDefaultDependencies=no\n' >/etc/systemd/system/vsubdevd.service.d/alone.conf
			cat >/etc/systemd/system/client.service <<-UNIT
				[Unit]
				DefaultDependencies=no
				Requires=vsubdevd.service
				After=vsubdevd.service
				SuccessAction=exit
				FailureAction=exit
				[Service]
				Type=oneshot
				ExecStart=/usr/bin/media-ctl -p
				StandardOutput=file:/var/client.out
			UNIT
			unshare --pid --fork --mount-proc env container=test /usr/lib/systemd/systemd --unit=client.service
			cat /var/client.out
			if [ -e /dev/media0 ]; then exit 1; fi`).Stdout, "HDMI Bridge")
	})

	shell(t, clone, "make uninstall PREFIX=/opt/camera DESTDIR="+b.Path("root"))
	if left := shell(t, b.Dir, "find root -type f"); left != "" {
		t.Errorf("make uninstall left:\n%s", left)
	}
}

// offline makes Go take this module from a local repository, and others from
// the module cache.
func offline(t *testing.T) string {
	t.Helper()
	return `export GOPROXY=file://$(go env GOMODCACHE)/cache/download GOMODCACHE=` + filepath.Join(t.TempDir(), "modules") + `
		export GONOPROXY=github.com/vsubdev GOSUMDB=off GOFLAGS='-modcacherw -trimpath' GIT_ALLOW_PROTOCOL=file
		export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=url.file://` + release(t) + `.insteadOf GIT_CONFIG_VALUE_0=https://github.com/vsubdev/vsubdev
	`
}

func TestGoInstall(t *testing.T) {
	b := bench.New(t, bench.NoDaemon)
	shell(t, b.Dir, offline(t)+"GOBIN=$PWD go install github.com/vsubdev/vsubdev/cmd/vsubdevd@v0.1.0")
	runsABoard(t, b, "./vsubdevd")
}

// outside builds an example as a module of its own.
func outside(t *testing.T, example string) *bench.Bench {
	t.Helper()
	b := bench.New(t, bench.NoDaemon)
	shell(t, b.Dir, offline(t)+`
		cp "$SOURCE"/examples/`+example+`/* .
		go mod init example.com/`+example+`
		go mod edit -require github.com/vsubdev/vsubdev@v0.1.0
		go build -mod=mod`)
	return b
}

func TestVideoNodeOutsideTheModule(t *testing.T) {
	b := outside(t, "grabber")
	b.WriteFile("client", `
		v4l2-ctl --list-formats-ext -V --stream-mmap --stream-count 1 --stream-to frame
		stat -c 'frame of %s' frame
		test "$(tr -d '\0' <frame | wc -c)" -gt 70000
		v4l2-compliance -d /dev/video0`)
	contains(t, b.Host("./grabber run -p board.yaml -- bash -e client").Stdout,
		"Discrete 640x480", "Discrete 320x240", "Bytes per Line    : 512", "frame of 122880", "Failed: 0, Warnings: 0")
}

func TestModelOutsideTheModule(t *testing.T) {
	b := outside(t, "binner")
	b.WriteFile("client", `
		v4l2-ctl -d "$(media-ctl -e Binner)" -c binning_factor=8
		media-ctl --get-v4l2 "'Binner':1"
		v4l2-ctl -v width=80,height=60 --stream-mmap --stream-count 1 --stream-to frame
		stat -c 'frame of %s' frame
		v4l2-compliance -u "$(media-ctl -e Binner)"`)
	contains(t, b.Host("./binner run -p board.yaml -- bash -e client").Stdout, "fmt:Y8_1X8/80x60", "frame of 4800", "Failed: 0, Warnings: 0")
}
