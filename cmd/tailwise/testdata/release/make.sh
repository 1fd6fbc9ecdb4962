#!/bin/sh
# Writes the fixtures into the current folder, which holds study.hcl and sim.sh: make.sh TAILWISE
set -eu
tailwise=$1
export CALLS=/dev/null

"$tailwise" run
"$tailwise" lock

# gc keeps the latest result at each address, so put small ones where the pools were.
mv study.hcl whole
cat >study.hcl <<'HCL'
input "a" { distribution = uniform(0, 1) }
model "m" {
  output "y" { value = a }
}
sample "e" {
  for_each = { pool = 40 }
  n        = each.value
}
evaluate "e" {
  for_each = { pool = 0 }
  from     = sample.e.pool
  model    = model.m
}
filter "e" {
  for_each = { top = 0, bottom = 0 }
  from     = evaluate.e.pool
  side     = each.key
  fraction = 0.5
}
HCL
"$tailwise" run
mv whole study.hcl

"$tailwise" run --target indices.e.global
"$tailwise" export -o study.crate.zip
"$tailwise" gc --keep 1
gzip -9n <.tailwise/store.db >store.db.gz
rm -r .tailwise
