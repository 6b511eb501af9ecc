package endpoint

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/go-chi/cors"

	"github.com/scops/scops/sparqlfront/internal/workbench"
)

// An action answers a call. If it returns an error, that becomes the answer.
type action func(*call) error

// methods holds a route's action for each HTTP method. HEAD is served as GET.
type methods map[string]action

func (s *server) routes() http.Handler {
	const get, post, put, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	router := chi.NewRouter()
	if len(s.config.CORS) > 0 {
		router.Use(s.crossOriginReads())
	}
	router.Use(middleware.StripSlashes)
	route := func(pattern string, m methods) { router.Handle(pattern, s.handler(pattern, m.dispatch)) }

	graphStore := methods{get: s.reading(s.getGraph), put: s.writing(s.putGraph), post: s.writing(s.postGraph), del: s.writing(s.deleteGraph)}
	route("/sparql", methods{get: s.reading(s.sparql), post: s.reading(s.sparql)})
	route("/update", methods{post: s.writing(s.updateOnly)})
	route("/store", graphStore)
	route("/store/*", graphStore)
	route("/explain", methods{get: s.reading(s.explain), post: s.reading(s.explain)})
	route("/why", methods{get: s.reading(s.why), post: s.reading(s.why)})
	route("/check", methods{get: s.reading(s.check), post: s.reading(s.check)})
	route("/rules", methods{get: s.reading(s.listRules)})
	route("/rules/{name}", methods{get: s.reading(s.getRules), put: s.writing(s.putRules), del: s.writing(s.deleteRules)})
	route("/export", methods{get: s.reading(s.export)})
	route("/backup", methods{post: s.writing(s.backup)})
	route("/info", methods{get: s.reading(s.info)})
	route("/examples", methods{get: s.reading(s.examples)})
	route("/metrics", methods{get: s.reading(s.metrics.serve)})
	route("/healthz", methods{get: health})
	router.NotFound(s.handler("/", page(workbench.Handler())))
	router.MethodNotAllowed(s.handler("/", unknownMethod)) // the routes take all methods that chi knows
	return router
}

func (m methods) dispatch(c *call) error {
	method := c.request.Method
	if method == http.MethodHead {
		method = http.MethodGet
	}
	if act, allowed := m[method]; allowed {
		return act(c)
	}
	names := append(slices.Sorted(maps.Keys(m)), http.MethodOptions)
	if m[http.MethodGet] != nil {
		names = append(names, http.MethodHead)
	}
	allow := strings.Join(names, ", ")
	c.Header().Set("Allow", allow)
	if method == http.MethodOptions {
		c.WriteHeader(http.StatusNoContent)
		return nil
	}
	return refuse(http.StatusMethodNotAllowed, "this route takes %s", allow)
}

func (s *server) reading(act action) action { return guarded(s.policy.mayRead, act) }
func (s *server) writing(act action) action { return guarded(s.policy.mayWrite, act) }

func guarded(may func(*http.Request) error, act action) action {
	return func(c *call) (err error) {
		if err = may(c.request); err != nil {
			return err
		}
		if err = c.params.add(c.request.URL.RawQuery); err != nil {
			return err
		}
		if method := c.request.Method; method != http.MethodPost && method != http.MethodPut {
			if err = c.body.skip(); err != nil {
				return err
			}
		}
		return act(c)
	}
}

// crossOriginReads answers preflight requests and labels responses. What is
// refused is the policy's to say.
func (s *server) crossOriginReads() func(http.Handler) http.Handler {
	return cors.Handler(cors.Options{
		AllowOriginFunc: func(_ *http.Request, origin string) bool { return s.policy.admitsOrigin(origin) },
		AllowedMethods:  []string{http.MethodGet, http.MethodHead, http.MethodPost},
		AllowedHeaders:  []string{"*"},
		ExposedHeaders:  []string{"Retry-After"},
		MaxAge:          600,
	})
}

func unknownMethod(c *call) error {
	return refuse(http.StatusNotImplemented, "no route takes the method %.40q", c.request.Method)
}

func health(c *call) error { return c.sendText(plainText, "ok\n") }

// page serves the files of the workbench. They hold no data, so they need no
// token, and they may load and run nothing but each other.
func page(files http.Handler) action {
	return func(c *call) error {
		if method := c.request.Method; method != http.MethodGet && method != http.MethodHead {
			return refuse(http.StatusNotFound, "there is no such route; queries and updates go to /sparql")
		}
		c.Header().Set("Content-Security-Policy",
			"default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		c.Header().Set("Referrer-Policy", "same-origin")
		get := *c.request
		get.Method = http.MethodGet // the response needs the content to describe it, also for HEAD
		files.ServeHTTP(c, &get)
		return nil
	}
}
