package lenient

import (
	"context"
	"errors"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// List returns the objects of one of our kinds in a namespace, or in all, each without the fields that cannot be read.
func List[T any](ctx context.Context, reader client.Reader, kind, namespace string) (objects []T, err error) {
	var list unstructured.UnstructuredList
	list.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kind + "List"))
	err = reader.List(ctx, &list, client.InNamespace(namespace))
	for i := range list.Items {
		object, _, refusal := Decode[T](&list.Items[i])
		if refusal != nil {
			return nil, errors.Join(err, refusal)
		}
		objects = append(objects, *object)
	}
	return objects, err
}
