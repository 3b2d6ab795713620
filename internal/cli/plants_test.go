package cli

import "testing"

const swing = `sampling: Euler(0.5), definitions: ["u = -x[2]", "size = norm(x)"], dynamics: ["dx/dt = [x[2], u]"], initial: "x == [3, 4]"`

func TestRunsShowTheDefinitionsInTheUsersNames(t *testing.T) {
	text := manifestOf(swing, "forall p. G u[p] <= 0")
	expect(t, 0, "run,step,x[1],x[2],u,size\n1,0,3,4,-4,5\n1,1,5,2,-2,", text, "simulate", "-o", "csv", "--steps", "2", "-")
	expect(t, 0, "<figcaption><code>size</code>", text, "report", "-o", "-", "-")
}

func TestAVerdictOnASampledModelGivesItsBoundsInTime(t *testing.T) {
	const note = "sampled by Euler(0.5), and says nothing of the time between samples. "
	expect(t, 0, note+"G[3,inf] is from step 3, or time 1.5.", manifestOf(swing, "forall p. G[3,inf] x[2][p] <= 0.5"), "verify", "-")
	expect(t, 1, note+"F[1,2] is steps 1 to 2, or time 0.5 to 1.", manifestOf(swing, "forall p. F[1,2] x[2][p] <= 0.5"), "verify", "-")
}
