#!/bin/sh
# Writes the fixtures into the current folder, which holds the studies and bin/solver: make.sh TAILWISE
set -eu
tailwise=$1
export CALLS=/dev/null PATH="$PWD/bin:$PATH"

"$tailwise" run launched.hcl --var n=6
"$tailwise" run launched.hcl
"$tailwise" lock launched.hcl
"$tailwise" run shell.hcl
gzip -9n <.tailwise/store.db >store.db.gz
rm -r .tailwise
