//go:build integration

package atlas

import "testing"

func TestIntegrationARunSurvivesAFailureOfEachFileOperation(t *testing.T) {
	testRunsWithFaults(t, everyFault)
}
