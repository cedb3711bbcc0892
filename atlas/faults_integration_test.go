//go:build integration

package atlas

import "testing"

func TestIntegrationARunSurvivesAFailureOfEachFileOperation(t *testing.T) {
	testRunsWithFaults(t, everyFault, faultyRuns)
}

func TestIntegrationBinaryExportsSurviveAFailureOfEachFileOperation(t *testing.T) {
	testExportsWithFaults(t, everyFault, "out.npz", "out.mat")
}
