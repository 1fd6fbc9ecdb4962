# Every method of indices, with labels, groups, a constant output, a tail profile,
# a ridge, and text that a page must not take for markup.
input "a" {
  distribution = uniform(0, 1)
  unit         = "<script>console.error('unit')</script>"
  description  = "\"><img src=x onerror='console.error(1)'> & </pre></svg>"
  group        = "shape"
}
input "b" {
  distribution = uniform(0, 1)
  group        = "shape"
}
input "c" { distribution = normal(0, 0.1) }
input "kind" { distribution = discrete(["<script>1</script>", "o\"ak"]) }

model "m" {
  output "y" {
    value       = pow(a, 3) + pow(b, 3) + a * b + c + (kind == "o\"ak" ? 0.2 : 0)
    unit        = "</text><script>console.error(\"N\")</script>"
    description = "</title><script>console.error('about')</script>"
  }
  output "flat" { value = 3 }
}

extremum "y" {
  model   = model.m
  output  = "y"
  budget  = 60
  profile = [0.2, 0.01]
}

sample "train" { n = 120 }
evaluate "train" {
  from  = sample.train
  model = model.m
}
fit "cubic" {
  from   = evaluate.train
  degree = 3
}
indices "by" {
  for_each = ["sobol", "skewness", "kurtosis", "shapley", "activity"]
  from     = fit.cubic
  method   = each.key
}
subspace "ridge" {
  from      = evaluate.train
  output    = "y"
  dimension = 2
}

filter "high" {
  from   = evaluate.train
  output = "y"
  above  = 1.2
}
indices "ks" {
  from   = filter.high
  method = "ks"
}

sample "paths" {
  n      = 10
  method = "morris"
}
evaluate "paths" {
  from  = sample.paths
  model = model.m
}
indices "morris" {
  from   = evaluate.paths
  method = "morris"
}
