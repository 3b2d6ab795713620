// Package webhook serves an admission webhook from a test, to an API server on the same loopback.
package webhook

import (
	"context"
	"encoding/pem"
	"net/http/httptest"
	"testing"

	"github.com/go-logr/logr"
	admissionv1 "k8s.io/api/admission/v1"
	registration "k8s.io/api/admissionregistration/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/webhook/admission"
)

// InForce is the message with which a configuration denies new Secrets, so that a dry run can show that the API server follows it.
const InForce = "the configuration is in force"

// Server is a webhook. Closing it leaves one that is down.
type Server struct {
	*httptest.Server
	test testing.TB
}

// Serve answers with a handler until the test ends.
func Serve(t testing.TB, handler admission.HandlerFunc) Server {
	log.SetLogger(logr.Discard()) // or the library complains, with a stack, that it has none
	server := httptest.NewTLSServer(&admission.Webhook{Handler: handler})
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return Server{server, t}
}

// Denial has no status code of its own, as Kyverno's has none. The API server makes it a 400.
func Denial(message string) admission.Response {
	return admission.Response{AdmissionResponse: admissionv1.AdmissionResponse{Result: &metav1.Status{Message: message}}}
}

// Denying denies everything.
func Denying(message string) admission.HandlerFunc {
	return func(context.Context, admission.Request) admission.Response { return Denial(message) }
}

// Patching applies a JSON patch to everything.
func Patching(patch string) admission.HandlerFunc {
	return func(context.Context, admission.Request) admission.Response {
		return admission.Response{AdmissionResponse: admissionv1.AdmissionResponse{Allowed: true, Patch: []byte(patch), PatchType: new(admissionv1.PatchTypeJSONPatch)}}
	}
}

// Guarding returns a configuration, named after a namespace, whose first webhook puts one operation on a resource there to the server.
func (s Server) Guarding(namespace string, operation registration.OperationType, resource string) *registration.MutatingWebhookConfiguration {
	return &registration.MutatingWebhookConfiguration{
		TypeMeta:   metav1.TypeMeta{APIVersion: registration.SchemeGroupVersion.String(), Kind: "MutatingWebhookConfiguration"},
		ObjectMeta: metav1.ObjectMeta{Name: namespace},
		Webhooks: []registration.MutatingWebhook{
			s.hook("policy.example.com", namespace, operation, resource),
			Serve(s.test, Denying(InForce)).hook("sign.example.com", namespace, registration.Create, "secrets"),
		},
	}
}

func (s Server) hook(name, namespace string, operation registration.OperationType, resource string) registration.MutatingWebhook {
	const longestTimeout = 30
	return registration.MutatingWebhook{
		Name: name,
		ClientConfig: registration.WebhookClientConfig{
			URL: &s.URL, CABundle: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.Certificate().Raw}),
		},
		Rules: []registration.RuleWithOperations{{
			Operations: []registration.OperationType{operation},
			Rule:       registration.Rule{APIGroups: []string{"*"}, APIVersions: []string{"*"}, Resources: []string{resource}},
		}},
		NamespaceSelector:       &metav1.LabelSelector{MatchLabels: map[string]string{corev1.LabelMetadataName: namespace}},
		SideEffects:             new(registration.SideEffectClassNone),
		TimeoutSeconds:          new(int32(longestTimeout)),
		AdmissionReviewVersions: []string{"v1"},
	}
}
