#!/bin/sh
# Writes the fixtures into the current folder, which holds the studies and sim.sh: make.sh TAILWISE
set -eu
tailwise=$1
export CALLS=/dev/null

for study in rough polynomial methods; do
	"$tailwise" run $study.hcl
	"$tailwise" lock $study.hcl
done
rm -r .tailwise

for study in bayes inner; do
	"$tailwise" run $study.hcl
	"$tailwise" lock $study.hcl
done

# gc keeps the latest result at each address, so put small ones where the pools were.
mv inner.hcl whole
cat >inner.hcl <<'HCL'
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
kde "top" { from = filter.e.top }
HCL
"$tailwise" run inner.hcl
mv whole inner.hcl
"$tailwise" run bayes.hcl
"$tailwise" run inner.hcl --target fit.e.final
"$tailwise" gc --keep 1 --store .tailwise/store.db
gzip -9n <.tailwise/store.db >store.db.gz
rm -r .tailwise
