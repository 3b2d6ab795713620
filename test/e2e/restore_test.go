//go:build e2e

package e2e

import (
	"testing"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
)

// backUp returns a file with some objects as a restore makes them: without UIDs, statuses and owner references.
func (u user) backUp(selection ...string) string {
	var list unstructured.UnstructuredList
	if err := list.UnmarshalJSON([]byte(u.kubectl(append([]string{"get", "-o", "json"}, selection...)...))); err != nil {
		u.Fatal(err)
	}
	for _, object := range list.Items {
		object.SetUID("")
		object.SetResourceVersion("")
		object.SetOwnerReferences(nil)
		delete(object.Object, "status")
	}
	text, err := list.MarshalJSON()
	if err != nil {
		u.Fatal(err)
	}
	return u.file(string(text))
}

func TestRestoreFromABackupSearchesNothingAndLeavesNoOrphan(t *testing.T) {
	u := newUser(t, "restored")
	u.applyRoom()
	u.awaitRoomVerified()
	searches := u.kubectl("get", "bs", "-o", "name")
	backups := []string{u.backUp("configmaps", "-l", "app.kubernetes.io/managed-by=hyperbarrier"), u.backUp("bs"), u.backUp("hv")}
	u.kubectl("delete", "hv", "--all")
	u.awaitNothingLeft()

	neighbour := newUser(t, "beside-restored")
	neighbour.applyRoom()
	for _, backup := range backups {
		u.kubectl("create", "-f", backup)
	}
	neighbour.awaitRoomVerified()
	u.awaitRoomVerified()
	u.expect(`^$`, "get", "jobs", "-o", "name")
	if u.kubectl("get", "bs", "-o", "name") != searches {
		t.Errorf("the searches are no longer\n%s", searches)
	}
	u.kubectl("delete", "hv", "--all")
	u.awaitNothingLeft()
}
