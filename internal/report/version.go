package report

import "fmt"

// Version gives the versions of the program, its method and its store's format.
type Version struct {
	Version  string `json:"version"`
	Method   int    `json:"method_version"`
	Format   int    `json:"format_version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func (v Version) String() string {
	return fmt.Sprintf("dynatlas %s (method %d, store format %d, %s, %s)\n", v.Version, v.Method, v.Format, v.Go, v.Platform)
}
