# These artifacts seed FuzzArtifact with labels, and with laws that are estimated from rows.
table "t" {
  for_each = { rows = 0, independent = 0 }
  file     = "runs.csv"
  inputs   = ["a", "c"]
  outputs  = ["y"]
  law      = each.key
}
fit "f" {
  from   = table.t.independent
  degree = 1
}
