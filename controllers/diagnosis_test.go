package controllers

import (
	"regexp"
	"testing"

	corev1 "k8s.io/api/core/v1"
)

func solverIs(state corev1.ContainerState) corev1.PodStatus {
	return corev1.PodStatus{ContainerStatuses: []corev1.ContainerStatus{{Name: solverContainer, State: state}}}
}

func waitingFor(reason string) corev1.ContainerState {
	return corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: reason, Message: "details"}}
}

func endedWith(reason string, exitCode int32) corev1.ContainerState {
	return corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{Reason: reason, ExitCode: exitCode, Message: "details"}}
}

// behindProxy is the status of a pod whose solver waits for an injected container.
func behindProxy(state corev1.ContainerState) corev1.PodStatus {
	status := solverIs(waitingFor("PodInitializing"))
	status.InitContainerStatuses = []corev1.ContainerStatus{{Name: "proxy", Image: "mesh:1", State: state}}
	return status
}

func TestStartFaultNamesWhicheverContainerIsAtFault(t *testing.T) {
	runsBesideBrokenSidecar := solverIs(corev1.ContainerState{Running: &corev1.ContainerStateRunning{}})
	runsBesideBrokenSidecar.ContainerStatuses = append(runsBesideBrokenSidecar.ContainerStatuses, corev1.ContainerStatus{State: waitingFor("ErrImagePull")})
	for _, c := range []struct {
		status corev1.PodStatus
		want   string
	}{
		{solverIs(waitingFor("ContainerCreating")), "^: $"},
		{behindProxy(endedWith("Completed", 0)), "^: $"},
		{runsBesideBrokenSidecar, "^: $"},
		{solverIs(endedWith("Error", 1)), "^: $"},
		{behindProxy(waitingFor("ImagePullBackOff")), "^ImageUnavailable: The image mesh:1 of the container proxy .*details"},
		{behindProxy(waitingFor("CreateContainerConfigError")), "^CreateContainerConfigError: The container proxy .*details"},
		{behindProxy(waitingFor("Never heard of")), "^ContainerFailed: The container proxy .*Never heard of: details"},
		{behindProxy(endedWith("Error", 3)), "^ContainerFailed: The container proxy .*exit code 3"},
		{solverIs(endedWith("StartError", 128)), "^ContainerFailed: The container solver ended with StartError"},
		{corev1.PodStatus{Phase: corev1.PodFailed, Reason: "OutOfcpu", Message: "details"}, "^PodRefused: .*OutOfcpu: details"},
	} {
		cause, faulty := pod{&corev1.Pod{Status: c.status}}.startFault()
		if got := cause.Reason + ": " + cause.Message; !regexp.MustCompile(c.want).MatchString(got) || faulty != cause.Blocked {
			t.Errorf("got %q, want %s", got, c.want)
		}
	}
}
