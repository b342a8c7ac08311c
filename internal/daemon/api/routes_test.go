package api

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/vsubdev/vsubdev/internal/daemon"
	"github.com/vsubdev/vsubdev/internal/inspect/fault"
	"github.com/vsubdev/vsubdev/internal/profile"
	"github.com/vsubdev/vsubdev/internal/v4l2/v4l2test"
)

// start serves boards whose nodes are named node0 and up.
func start(t testing.TB, profiles ...string) *daemon.Daemon {
	t.Helper()
	boards := make([]*daemon.Board, len(profiles))
	var err error
	for i, name := range profiles {
		if boards[i], err = daemon.LoadProfile(name); err != nil {
			t.Fatal(err)
		}
	}
	d, err := daemon.Start(&v4l2test.Host{}, boards, daemon.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func ask(h http.Handler, route, body string) *httptest.ResponseRecorder {
	method, target, _ := strings.Cut(route, " ")
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(method, target, strings.NewReader(body)))
	return w
}

// conversation is in order, on imx219, hdmi and hdmi.
var conversation = []struct {
	route, body string
	code        int
	want        string
}{
	{"GET /v1/faults", "", 200, "[]"},
	{"POST /v1/faults", "\ufeff{\"entity\": \"imx219 1-0010\", \"control\": \"VBLANK\", \"errno\": \"eio\", \"delay\": \"0.5s\"}\r\n", 200,
		`{"id":1,"board":"node0","entity":"imx219 1-0010","control":"vertical_blanking","errno":"EIO","delay":"500ms","seen":0,"hit":0}`},
	{"POST /v1/faults", `{"entity":"node6","ioctl":"VIDIOC_SUBDEV_G_EDID","errno":"EIO"}`, 200, `"ioctl":"VIDIOC_G_EDID"`},
	{"POST /v1/faults", `{"entity":"node0","ioctl":"setup_link","errno":"EBUSY"}`, 200, `"ioctl":"MEDIA_IOC_SETUP_LINK"`},
	{"DELETE /v1/faults/", "", 404, "no fault"},
	{"DELETE /v1/faults/2", "", 200, "{}"},
	{"DELETE /v1/faults/2", "", 404, "no fault"},
	{"POST /v1/faults", `{"entity":"Receiver","errno":"EIO"}`, 400, "give one of node7, node11"},
	{"POST /v1/faults", `{"entity":"imx219","errno":"EIO"}`, 400, `did you mean \"imx219 1-0010\"`},
	{"POST /v1/faults", `{"entity":"node1"}`, 400, "needs an errno, a delay or frames"},
	{"POST /v1/faults", `{"entity":"node1","errno":"EREMOTIO"}`, 400, `did you mean \"EREMOTEIO\"`},
	{"POST /v1/faults", `{"entity":"node1","errno":"ERESTARTSYS"}`, 400, "not the name of an errno"},
	{"POST /v1/faults", `{"entity":"node1","delay":"2h"}`, 400, "at most an hour"},
	{"POST /v1/faults", `{"entity":"node1","delay":"-1s"}`, 400, "above 0"},
	{"POST /v1/faults", `{"entity":"node1","errno":"EIO","times":-1}`, 400, "times"},
	{"POST /v1/faults", `{"entity":"node1","errno":"EIO","ioctl":"VIDIOC_DQBUF"}`, 400, "has no ioctl"},
	{"POST /v1/faults", `{"entity":"node1","errno":"EIO","ioctl":"G_FMT","control":"exposure"}`, 400, "goes only with"},
	{"POST /v1/faults", `{"entity":"node1","errno":"EIO","control":"exposer"}`, 400, `did you mean \"exposure\"`},
	{"POST /v1/faults", `{"entity":"node1","errno":"EIO","frames":"drop"}`, 400, "takes no"},
	{"POST /v1/faults", `{"entity":"dw9714 1-000c","frames":"drop"}`, 400, "has pads"},
	{"POST /v1/signal", `{"entity":"node6","timings":"1280x720p60"}`, 200, "{}"},
	{"GET /v1/status", "", 200, `"signal":"1280x720p60"`},
	{"POST /v1/signal", `{"entity":"node6","timings":"720p"}`, 400, "no CEA-861 or DMT timing"},
	{"POST /v1/signal", `{"entity":"node1","timings":"none"}`, 400, "no digital video input"},
	{"POST /v1/set", `{"entity":"node1","control":"exposure","value":123}`, 200, "{}"},
	{"GET /v1/status", "", 200, `"exposure":"123"`},
	{"POST /v1/set", `{"entity":"node1","control":"exposure","value":"-5"}`, 400, "nearest valid value"},
	{"POST /v1/set", `{"entity":"node0","control":"exposure","value":5}`, 400, "whole board"},
	{"POST /v1/unplug", `{"entitiy":"node1"}`, 400, "unknown field"},
	{"POST /v1/unplug?entity=node1", "", 400, "JSON body"},
	{"POST /v1/unplug", `{} {}`, 400, "more follows"},
	{"POST /v1/unplug", `{"entity":"node0"}`, 200, "{}"},
	{"GET /v1/graph", "", 200, "imx219 on node0 (unplugged)"},
	{"POST /v1/plug", `{"entity":"node1"}`, 400, "whole board"},
	{"POST /v1/set", `{"entity":"node1","control":"exposure","value":5}`, 400, "unplugged"},
	{"POST /v1/reset", "", 200, "{}"},
	{"GET /v1/status", "", 200, `"exposure":"1600"`},
	{"GET /v1/faults", "", 200, "[]"},
	{"HEAD /v1/trace", "", 200, ""},
	{"GET /v1/reset", "", 404, "no route"},
	{"GET /v2/status", "", 404, "no route"},
}

func TestRoutes(t *testing.T) {
	h := routes{start(t, "imx219", "hdmi", "hdmi")}
	for _, step := range conversation {
		if w := ask(h, step.route, step.body); w.Code != step.code || !strings.Contains(w.Body.String(), step.want) {
			t.Errorf("%s %s: want %d with %s, got %d %.300s", step.route, step.body, step.code, step.want, w.Code, w.Body)
		}
	}
}

func TestFaultsAreLimited(t *testing.T) {
	h := routes{start(t, "hdmi")}
	for i := range fault.MaxFaults + 1 {
		if w := ask(h, "POST /v1/faults", `{"entity":"Receiver","frames":"drop"}`); (w.Code == 200) != (i < fault.MaxFaults) {
			t.Fatalf("fault %d: %d %s", i, w.Code, w.Body)
		}
	}
}

func TestStatusHasAListWhereOneIsExpected(t *testing.T) {
	body := ask(routes{start(t, profile.Boards()...)}, "GET /v1/status", "").Body.String()
	if before, _, found := strings.Cut(body, ":null"); found || !json.Valid([]byte(body)) {
		t.Errorf("bad JSON at %s", before[max(len(before)-80, 0):])
	}
}

func FuzzRoutes(f *testing.F) {
	for i, step := range conversation {
		f.Add(uint8(i), step.body)
	}
	h := routes{start(f, "imx219", "hdmi", "hdmi")}
	initial := ask(h, "GET /v1/status", "").Body.String()
	f.Fuzz(func(t *testing.T, step uint8, body string) {
		route := conversation[int(step)%len(conversation)].route
		w := ask(h, route, body)
		if route != "GET /v1/graph" && route != "HEAD /v1/trace" && !json.Valid(w.Body.Bytes()) {
			t.Errorf("%s answers %s", route, w.Body)
		}
		if w.Code == http.StatusOK {
			ask(h, "GET /v1/graph", "")
			ask(h, "POST /v1/reset", "")
		}
		if now := ask(h, "GET /v1/status", "").Body.String(); now != initial {
			t.Fatalf("after %s with %d, the status is %s", route, w.Code, now)
		}
	})
}
