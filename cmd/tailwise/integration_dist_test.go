//go:build integration

package main

import (
	"debug/elf"
	"net/http/httptest"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// testDist builds a release once, and uses each of its files. Go's cache shares
// the compiled targets with the other tests that ask make for one.
func testDist(t *testing.T, origin desk) {
	release := newDesk(t)
	sums := release.sh(`git clone -q "$1" clone
		git -C clone tag v1.2.3
		make -C clone dist
		mv clone/dist/* . && rm -rf clone
		sha256sum -c SHA256SUMS
		for tarball in *.tar.gz; do tar -xzf "$tarball"; done
		unzip -q *.zip`, origin.dir)
	release.want(sums, "linux-amd64.tar.gz: OK", "linux-arm64.tar.gz: OK", "windows-amd64.zip: OK", "1.2.3_amd64.deb: OK", "1.2.3_arm64.deb: OK")
	unpacked := func(target string) string { return filepath.Join(release.dir, "tailwise-v1.2.3-"+target) }

	t.Run("licences", func(t *testing.T) {
		for target, own := range map[string]string{
			"linux-amd64":   "tailwise licenses/musl/copyright",
			"linux-arm64":   "tailwise licenses/glibc/copyright licenses/glibc/LGPL-2.1 licenses/glibc/SOURCE",
			"windows-amd64": "tailwise.exe licenses/mingw-w64/copyright licenses/github.com/inconshreveable/mousetrap/LICENSE",
		} {
			newDesk(t).sh(`cd "$1" && ls $2 LICENSE docs/reference/install.md licenses/joe-kuo.LICENSE licenses/go/* licenses/github.com/hashicorp/hcl/v2/LICENSE`, unpacked(target), own)
		}
	})

	t.Run("static", func(t *testing.T) {
		wantStatic(t, unpacked("linux-amd64")+"/tailwise", elf.EM_X86_64)
		wantStatic(t, unpacked("linux-arm64")+"/tailwise", elf.EM_AARCH64)
	})

	t.Run("empty root", func(t *testing.T) {
		d := newDesk(t)
		const inRoot = `tailwise() { env -i USER=ada "$(command -v chroot)" . /tailwise "$@"; }; `
		output := d.sh(inRoot+`cp "$1/tailwise" .
			tailwise version; tailwise init --example flow; tailwise run; tailwise report; tailwise log`, unpacked("linux-"+runtime.GOARCH))
		d.want(output, "tailwise v1.2.3", "bottom 5%", "400 model runs", "by ada")

		server := httptest.NewServer(&modelServer{calls: filepath.Join(t.TempDir(), "calls")})
		defer server.Close()
		url := strings.Replace(server.URL, "127.0.0.1", "localhost", 1)
		d.want(d.sh(inRoot+`echo "$1" >served.hcl; tailwise run served.hcl`, strings.Replace(servedStudy, "URL", url, 1)), "4 model runs")
	})

	t.Run("deb", func(t *testing.T) {
		d := newDesk(t)
		// Small images tell dpkg to leave out documents.
		const dpkg = `dpkg --root="$PWD/root" --log="$PWD/dpkg.log" --path-include='*' `
		d.sh(`mkdir -p root/var/lib/dpkg && `+dpkg+`--install "$1"`, filepath.Join(release.dir, "tailwise_1.2.3_"+runtime.GOARCH+".deb"))
		d.wantWorks("root/usr/bin/tailwise", "v1.2.3")
		d.want(d.sh(`cd root/usr/share
			ls doc/tailwise/copyright doc/tailwise/licenses/go/*
			head -qn 1 zsh/vendor-completions/_tailwise fish/vendor_completions.d/tailwise.fish
			source bash-completion/completions/tailwise && complete -p tailwise`), "#compdef tailwise", "fish completion for tailwise", "-F __start_tailwise")
		page := d.sh(`zcat root/usr/share/man/man1/tailwise.1.gz | groff -k -man -ww -Tutf8 -P-cbou`)
		d.want(page, "tailwise diff [STUDY.hcl] [A [B]]", "--strict", "tailwise run --executor slurm --detach")
		if strings.Contains(page, "troff:") {
			t.Errorf("groff complains of the manual page:\n%s", page)
		}
		d.sh(dpkg + `--purge tailwise && test ! -e root/usr`)
	})
}

const servedStudy = `input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(0, 1) }
model "m" {
  umbridge = { url = "URL", name = "forward" }
  version  = "1"
  output "y" {}
  output "z" {}
}
sample "s" { n = 4 }
evaluate "e" {
  from  = sample.s
  model = model.m
}`

func wantStatic(t *testing.T, path string, machine elf.Machine) {
	binary, err := elf.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = binary.Close() }()
	if binary.Machine != machine {
		t.Errorf("%s is for %v, want %v", path, binary.Machine, machine)
	}
	for _, segment := range binary.Progs {
		if segment.Type == elf.PT_INTERP {
			t.Errorf("%s needs a dynamic loader", path)
		}
	}
}
