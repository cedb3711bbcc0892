//go:build integration

package atlas

import "testing"

func TestIntegrationARunSurvivesAFailureOfEachFileOperation(t *testing.T) {
	testRunsWithFaults(t, everyFault, faultyRuns[:3])
	// A series repeats the same operations for each member.
	testRunsWithFaults(t, []faultPlan{{"rename", 1, true}, {"", 29, false}}, faultyRuns[3:])
}

func TestIntegrationBinaryExportsSurviveAFailureOfEachFileOperation(t *testing.T) {
	testExportsWithFaults(t, everyFault, "out.npz", "out.mat")
}
