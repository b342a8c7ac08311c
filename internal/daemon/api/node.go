package api

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/vsubdev/vsubdev/internal/daemon"
)

// routeOfNode serves the routes that end in a video node, and returns nil for others.
// The path is taken as it came, since an entity's name may hold slashes.
func (d routes) routeOfNode(method string, r *http.Request, body string) http.HandlerFunc {
	switch route, node, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/v1/"), "/"); {
	case method != http.MethodGet || node == "":
	case route == "advice":
		return d.advice(body, node)
	case route == "picture":
		picture, err := d.Picture(r.Context(), node)
		if err != nil {
			return refuse(err)
		}
		return content(http.StatusOK, "image/jpeg", picture)
	}
	return nil
}

func (d routes) advice(body, node string) http.HandlerFunc {
	return query(body, func(nothing) (daemon.Advice, error) { return d.Advise(node) })
}

// Advice tells how to get a picture from a video node, or with no name from any.
func (c Client) Advice(node string) (daemon.Advice, error) {
	return exchange[daemon.Advice](c, "GET", strings.TrimSuffix("advice/"+url.PathEscape(node), "/"), nothing{})
}
