package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// stamp is the version that the Makefile gives the linker.
var stamp string

// version is the release, or the commit, that this binary was built from.
func version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// buildSetting is what the go command recorded under key, or "".
func buildSetting(key string) string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == key {
				return setting.Value
			}
		}
	}
	return ""
}

func (a *app) versionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "version",
		Short: "Print the version, and how it was built",
		Example: `  tailwise version
  tailwise version --json`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return a.printVersion() },
	}
	a.addJSONFlag(cmd)
	return cmd
}

// addVersionFlag stands in for cobra's own flag, which knows no JSON.
func (a *app) addVersionFlag(root *cobra.Command) {
	wanted := root.Flags().Bool("version", false, "print the version")
	a.addJSONFlag(root)
	root.Flags().Lookup("json").Hidden = true
	root.RunE = func(*cobra.Command, []string) error {
		if *wanted {
			return a.printVersion()
		}
		return root.Help()
	}
}

func (a *app) printVersion() error {
	build := struct {
		Format   int    `json:"format"`
		Version  string `json:"version"`
		Commit   string `json:"commit,omitempty"`
		Go       string `json:"go"`
		Platform string `json:"platform"`
		Cgo      bool   `json:"cgo"`
	}{jsonFormat, version(), buildSetting("vcs.revision"), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, buildSetting("CGO_ENABLED") != "0"}
	if !build.Cgo {
		defer a.stderr.Caution("This build has no cgo, so it cannot open a store. Install a C compiler such as gcc, and build again with CGO_ENABLED=1.")
	}
	if a.json {
		return a.printJSON(build)
	}
	fmt.Fprintf(a.raw, "tailwise %s (%s, %s)\n", build.Version, build.Go, build.Platform)
	return nil
}
