package importer

import (
	"fmt"
	"mime/quotedprintable"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/profile/importer/dump"
	"github.com/vsubdev/vsubdev/internal/profile/importer/listing"
	"github.com/vsubdev/vsubdev/internal/text/textfile"
)

func fixture(t testing.TB, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func fixtures(t testing.TB) map[string]string {
	names, _ := filepath.Glob("testdata/*.txt")
	all := map[string]string{}
	for _, name := range names {
		all[filepath.Base(name)] = fixture(t, filepath.Base(name))
	}
	return all
}

// imported gives the first entity the listing, if there is one. The profile must load.
func imported(t *testing.T, text, controls string) (yaml, warnings string) {
	t.Helper()
	dumps, err := dump.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	im := New(dumps[0])
	if controls != "" {
		l, err := listing.Parse(controls)
		if err != nil {
			t.Fatal(err)
		}
		im.AddControls(dumps[0].Entities[0], l)
	}
	yaml = im.Profile().YAML()
	if _, err := profile.Parse("imported", yaml); err != nil {
		t.Fatalf("%v\n%s", err, yaml)
	}
	return yaml, strings.Join(im.Warnings, "\n")
}

func replace(pattern, with string) func(string) string {
	return func(text string) string { return regexp.MustCompile(pattern).ReplaceAllString(text, with) }
}

var (
	quoted = replace(`(?m)^`, "> > ")
	// A header is too short to be wrapped.
	wrapped = replace(`(?m)^([-\t ].{27,44}) `, "$1\n")
)

func mailed(text string) string {
	var b strings.Builder
	w := quotedprintable.NewWriter(&b)
	_, _ = w.Write([]byte(strings.ReplaceAll(text, "\t", strings.Repeat(" ", 24))))
	_ = w.Close()
	return strings.ReplaceAll(b.String(), "\r\n", "\n")
}

var damage = map[string]func(string) string{
	"no indentation":    replace(`(?m)^[ \t]+|\n(\n)`, "$1"),
	"double spacing":    replace(`\n`, "\n\n"),
	"no-break spaces":   replace(`\t|  `, "\u00a0\u00a0"),
	"quoted":            quoted,
	"wrapped":           wrapped,
	"wrapped, quoted":   func(text string) string { return quoted(wrapped(text)) },
	"quoted-printable":  mailed,
	"quoted, printable": func(text string) string { return mailed(quoted(text)) },
	"time stamps":       replace(`(?m)^`, "[2024-01-02 10:11:12.345] "),
	"colours":           replace(`(?m)^(.+)$`, "\x1b[0;32m$1\x1b[0m"),
	"HTML":              strings.NewReplacer(">", "&gt;", "<", "&lt;", `"`, "&quot;").Replace,
	"typography":        strings.NewReplacer(`> "`, "> “", `- "`, "- “", `":`, "”:", "- entity", "– entity").Replace,
	"in a report": func(text string) string {
		return "Hello,\nmodel A fails.\n```\n$ run-the-tool\n" + text + "$\n```\nThen I ran\nmedia-ctl -V \"'cam':0 [fmt:Y8_1X8/64x48]\"\nThanks\n"
	},
}

func TestDamageChangesNothing(t *testing.T) {
	cases := map[string][2]string{"listing": {fixture(t, "header.txt"), fixture(t, "listing.ctrls")}}
	for _, name := range []string{"header.txt", "routes.txt", "inputs.txt"} {
		cases[name] = [2]string{fixture(t, name)}
	}
	for name, c := range cases {
		want, warnings := imported(t, c[0], c[1])
		if warnings != "" {
			t.Errorf("%s: %s", name, warnings)
		}
		for kind, spoil := range damage {
			t.Run(name+"/"+kind, func(t *testing.T) {
				text, controls := spoil(c[0]), ""
				if c[1] != "" {
					text, controls = c[0], spoil(c[1])
				}
				if got, _ := imported(t, text, controls); got != want {
					t.Error(cmp.Diff(want, got))
				}
			})
		}
	}
}

func TestOlderSyntaxMeansTheSame(t *testing.T) {
	const today = `- entity 1: cam (1 pad, 1 link, 0 routes)
		type V4L2 subdev subtype Sensor flags 0
		pad0: SOURCE
		[stream:0 fmt:%s/64x48
		crop:(-2,4)/64x48]
		-> "dma":0 [ENABLED,IMMUTABLE]
		- entity 2: dma (1 pad, 1 link)
		type Node subtype V4L flags 0
		pad0: SINK
		<- "cam":0 [ENABLED,IMMUTABLE]`
	const oldest = `Opening media device /dev/media0
		Enumerating entities
		Found 2 entities
		Enumerating pads and links
		Device topology
		- entity 1: cam (1 pad, 1 link)
		type V4L2 subdev subtype Sensor
		pad0: Output [%s 64x48 (4294967294,4)/64x48]
		-> 'dma':pad0 [IMMUTABLE,ACTIVE]
		- entity 2: dma (1 pad, 1 link, 0 route)
		type Node subtype V4L
		pad0: Input
		<- 'cam':pad0 [IMMUTABLE,ACTIVE]`
	for short, long := range map[string]string{
		"SGRBG10": "SGRBG10_1X10", "SGRBG10_DPCM8": "SGRBG10_DPCM8_1X8", "Y8": "Y8_1X8", "YUYV": "YUYV8_1X16",
		"YUYV2X8": "YUYV8_2X8", "UYVY1_5X8": "UYVY8_1_5X8", "ARGB32": "ARGB8888_1X32",
	} {
		want, _ := imported(t, fmt.Sprintf(today, long), "")
		if got, _ := imported(t, fmt.Sprintf(oldest, short), ""); got != want || !strings.Contains(got, long) {
			t.Errorf("%s: %s", short, cmp.Diff(want, got))
		}
	}
}

func TestNothingIsDroppedInSilence(t *testing.T) {
	whole := fixture(t, "header.txt")
	cutAt := func(text string) func(string) string {
		return func(whole string) string { return whole[:strings.Index(whole, text)] }
	}
	for want, spoil := range map[string]func(string) string{
		`missing, which get stand-ins: "toy dma"`:                         cutAt("- entity 17"),
		`"toy rx" is incomplete: it lacks the pads [1], 1 of its 2 links`: cutAt("\tpad1: SOURCE"),
		"line 17: ignored \"crop.bounds:(4,4)/6\"|this format has no end": cutAt("40x480\n\t\t crop:"),
		`stand-ins: "toy: cam, 2/3 1-0036"`:                               replace(`(?s)- entity 3.*?pad0`, "...\npad0"),
		`line 27: ignored "open: Permission denied"`:                      replace(`MUST_CONNECT\n`, "$0\nopen: Permission denied\n"),
		`line 19: ignored "open: Permission denied"`:                      replace(`crop.bounds.*\n`, "${0}open: Permission denied\n"),
		"a part of the dump is left out here":                             replace(`(?s)- entity 21.*`, "..."),
		"4 of the 9 entities":                                             replace(`^`, "Found 9 entities\n"),
		`no media bus code "ACME12"`:                                      replace(`SGRBG10_1X10`, "ACME12"),
		`ignored "pace:fast"`:                                             replace(`xfer:none`, "pace:fast"),
		`ignored the link flag "STICKY"`:                                  replace(`DYNAMIC`, "STICKY"),
		"has other flags at its source":                                   replace(`(<- "toy rx":1) .*`, "$1 []"),
		`ignored the link of "toy rx":1 with "toy dma":5`:                 replace(`"toy dma":0`, `"toy dma":5`),
		"pad 0 is not a source pad":                                       replace(`subdev2\n`, "$0 routes:\n0/0 -> 0/0 [ACTIVE]\n"),
		"of pad 0, stream 3 cannot be reproduced":                         replace(`stream:0`, "stream:3"),
		"cannot share /dev/v4l-subdev4":                                   replace(`subdev2`, "subdev4"),
		"/dev/vbi0 is neither":                                            replace(`video11`, "vbi0"),
		"is cut to the 63 bytes":                                          replace(`toy focus`, strings.Repeat("n", 70)),
		`ignored the driver version "4.9.337"`:                            replace(`4\.4\.7`, "4.9.337"),
	} {
		_, warnings := imported(t, spoil(whole), "")
		for part := range strings.SplitSeq(want, "|") {
			if !strings.Contains(warnings, part) {
				t.Errorf("want a warning with %q, got %q", part, warnings)
			}
		}
	}
}

func TestListingsOfOtherForms(t *testing.T) {
	for controls, want := range map[string][]string{
		"exposure_auto (menu) : min=0 max=3 default=3 value=1":                           {"auto_exposure:", "name: Exposure Auto", "Shutter Priority Mode"},
		"Camera Controls\nknob (int) : min=-3 max=3 step=1 default=0 value=-1":           {"Guess: the id", "id: 0x9a1000", "value: -1"},
		"mode 0x00981901 (menu) : min=0 max=1 default=0 value=1 (Fast)":                  {"Guess: the items", "menu: [Item 0, Fast]"},
		"test_pattern 0x00f0f000 (menu) : min=0 max=0 default=0 value=0\n0: Bars":        {"id: 0xf0f000", "name: Test Pattern", "test_pattern: null"},
		"gain (int) : min=0 max=9 step=1 default=57343 value=3 flags=grabbed":            {"It was grabbed", "default=57343 of gain cannot be reproduced"},
		"gain (int) : min=0 max=9 step=1 default=1 value=1\nsps 0x00a40902 (h264-sps) :": {"sps is left out", "h264-sps are not supported"},
		"gain (int) : min=0 max=9 default=1\nodd 0x00981ae1 (blob) :":                    {`odd is left out: its type "blob" is not known`},
		"roi 0x00981ae1 (rect) : value=(1,2)/30x40 flags=has-payload":                    {"type: rect", `default: "(1,2)/30x40"`},
		"gain (int) : min=0 max=9 st\nep=3 default=3 value=6\nerror 5 getting ctrl X":    {"step: 3", `ignored "error 5 getting ctrl X"`},
		"gain (int) : min=9 max=0 step=1 default=1 value=1":                              {"gain is left out", "min 9 is above max 0"},
	} {
		yaml, warnings := imported(t, fixture(t, "header.txt"), controls)
		for _, part := range want {
			if !strings.Contains(yaml+warnings, part) {
				t.Errorf("%q: no %q in\n%s", controls, part, yaml)
			}
		}
	}
}

func TestEveryFixtureGetsItsNearestModel(t *testing.T) {
	kinds := map[string]string{
		"header.txt": "sensor bridge capture lens", "mismatch.txt": "sensor bridge bridge capture",
		"isp.txt": "capture processor sensor capture capture capture capture", "routes.txt": "sensor processor capture capture",
		"own-routes.txt": "sensor capture", "known-sensor.txt": "sensor capture capture", "usb.txt": "capture capture plain plain",
		"namesakes.txt": "sensor sensor capture capture", "other-nodes.txt": "capture plain capture plain plain plain",
		"inputs.txt": "hdmi capture hdmi hdmi hdmi decoder",
	}
	for name, text := range fixtures(t) {
		yaml, warnings := imported(t, text, "")
		var got []string
		for _, m := range regexp.MustCompile(`kind: (\w+)`).FindAllStringSubmatch(yaml, -1) {
			got = append(got, m[1])
		}
		if strings.Join(got, " ") != kinds[name] || warnings != "" || strings.Contains(yaml, "does not fit") {
			t.Errorf("%s: want the kinds %s and no warning:\n%s", name, kinds[name], yaml)
		}
	}
}

// FuzzDump wants whatever imports to load.
func FuzzDump(f *testing.F) {
	for _, text := range fixtures(f) {
		f.Add(text)
		f.Add(mailed(quoted(text[:len(text)/2])))
	}
	f.Fuzz(func(t *testing.T, data string) {
		if text, _, err := textfile.ReadLog(strings.NewReader(data)); err == nil {
			if _, err := dump.Parse(text); err == nil {
				imported(t, text, "")
			}
		}
	})
}

// FuzzListing wants the same of a listing, on a sensor that is guessed and one that is known.
func FuzzListing(f *testing.F) {
	f.Add(fixture(f, "listing.ctrls"))
	f.Add(quoted(wrapped(fixture(f, "listing.ctrls"))))
	f.Add("vertical_flip (bool) : default=0 value=1\nlink_frequency (intmenu): min=0 max=1 default=0 value=1 (5 0x5)")
	dumps := []string{fixture(f, "own-routes.txt"), fixture(f, "known-sensor.txt")}
	f.Fuzz(func(t *testing.T, data string) {
		if text, _, err := textfile.ReadLog(strings.NewReader(data)); err == nil {
			if _, err := listing.Parse(text); err == nil {
				imported(t, dumps[len(text)%2], text)
			}
		}
	})
}
