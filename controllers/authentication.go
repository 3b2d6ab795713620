package controllers

import (
	"net/http"
	"strings"

	"github.com/go-logr/logr"
	authenticationv1 "k8s.io/api/authentication/v1"
	authorizationv1 "k8s.io/api/authorization/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	authentication "k8s.io/client-go/kubernetes/typed/authentication/v1"
	authorization "k8s.io/client-go/kubernetes/typed/authorization/v1"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/metrics/server"
)

// Authenticated lets a request through if the API server knows its bearer token and allows its user to
// get the path. controller-runtime's own filter does the same by linking the API server's libraries, which
// every command and solver pod of this one binary would then have to load.
func Authenticated(config *rest.Config, httpClient *http.Client) (server.Filter, error) {
	tokens, err := authentication.NewForConfigAndClient(config, httpClient)
	if err != nil {
		return nil, err
	}
	access, err := authorization.NewForConfigAndClient(config, httpClient)
	if err != nil {
		return nil, err
	}
	judge := func(request *http.Request) (int, error) {
		token, given := strings.CutPrefix(request.Header.Get("Authorization"), "Bearer ")
		if !given || token == "" {
			return http.StatusUnauthorized, nil
		}
		who, err := tokens.TokenReviews().Create(request.Context(), &authenticationv1.TokenReview{Spec: authenticationv1.TokenReviewSpec{Token: token}}, metav1.CreateOptions{})
		if err != nil || !who.Status.Authenticated {
			return http.StatusUnauthorized, err
		}
		user := who.Status.User
		question := authorizationv1.SubjectAccessReviewSpec{
			User: user.Username, UID: user.UID, Groups: user.Groups, Extra: map[string]authorizationv1.ExtraValue{},
			NonResourceAttributes: &authorizationv1.NonResourceAttributes{Path: request.URL.Path, Verb: "get"},
		}
		for key, value := range user.Extra {
			question.Extra[key] = authorizationv1.ExtraValue(value)
		}
		answer, err := access.SubjectAccessReviews().Create(request.Context(), &authorizationv1.SubjectAccessReview{Spec: question}, metav1.CreateOptions{})
		if err != nil || !answer.Status.Allowed {
			return http.StatusForbidden, err
		}
		return http.StatusOK, nil
	}
	return func(log logr.Logger, next http.Handler) (http.Handler, error) {
		return http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
			switch code, err := judge(request); {
			case err != nil:
				log.Error(err, "reviewing a request for metrics")
				http.Error(response, "the API server could not review the request", http.StatusInternalServerError)
			case code != http.StatusOK:
				http.Error(response, http.StatusText(code), code)
			default:
				next.ServeHTTP(response, request)
			}
		}), nil
	}, nil
}
