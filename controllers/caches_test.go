package controllers

import (
	"context"
	"errors"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

// podOutage fails the manager's requests for pods, and cuts its watch on them, while its context is over.
type podOutage struct {
	http.RoundTripper
	service *atomic.Pointer[context.Context]
}

func (o podOutage) RoundTrip(request *http.Request) (*http.Response, error) {
	if !strings.HasSuffix(request.URL.Path, "/pods") {
		return o.RoundTripper.RoundTrip(request)
	}
	service := *o.service.Load()
	if service.Err() != nil {
		return nil, errors.New("pods are out of service")
	}
	ctx, cut := context.WithCancel(request.Context())
	context.AfterFunc(service, cut)
	return o.RoundTripper.RoundTrip(request.WithContext(ctx))
}

func TestReadinessFollowsTheCaches(t *testing.T) {
	f := prepare(t)
	var service atomic.Pointer[context.Context]
	resume := func() context.CancelFunc {
		ctx, interrupt := context.WithCancel(t.Context())
		service.Store(&ctx)
		return interrupt
	}
	f.config.Wrap(func(next http.RoundTripper) http.RoundTripper { return podOutage{next, &service} })
	vacant, err := net.Listen("tcp", "127.0.0.1:0")
	f.must(errors.Join(err, vacant.Close()))
	f.probeAddress = vacant.Addr().String()
	awaitProbe := func(want int) {
		f.until(func() bool {
			response, err := http.Get("http://" + f.probeAddress + "/readyz")
			return err == nil && response.Body.Close() == nil && response.StatusCode == want
		})
	}

	resume()()
	f.start()
	awaitProbe(http.StatusInternalServerError)
	interrupt := resume()
	awaitProbe(http.StatusOK)
	interrupt()
	awaitProbe(http.StatusInternalServerError)
	defer resume()()
	f.verifyBounded()
	awaitProbe(http.StatusOK)
}
