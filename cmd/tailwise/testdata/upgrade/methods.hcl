input "a" { distribution = uniform(0, 1) }
input "b" {
  distribution = uniform(1, 2)
  group        = "g"
}
input "c" {
  distribution = normal(0, 1)
  group        = "g"
}

model "m" {
  output "y" { value = b * a + a * a + 0.1 * c }
  output "z" { value = a + b * c }
}

sample "s" { n = 200 }
evaluate "runs" {
  from  = sample.s
  model = model.m
}
fit "f" {
  for_each = { lars = 2, omp = 2 }
  from     = evaluate.runs
  solver   = each.key
  degree   = each.value
}
filter "top" {
  from     = evaluate.runs
  output   = "y"
  side     = "top"
  fraction = 0.5
}
indices "of" {
  for_each = { sobol = 0, shapley = 0, skewness = 0, kurtosis = 0, activity = 0 }
  from     = fit.f.lars
  method   = each.key
}
indices "over" {
  for_each = { sobol = 0 }
  from     = fit.f.omp
  over     = filter.top
  method   = each.key
}
indices "ks" {
  from   = filter.top
  method = "ks"
}
subspace "u" {
  from      = fit.f.lars
  method    = "active"
  output    = "y"
  dimension = 1
}

sample "screen" {
  method = "morris"
  n      = 10
}
evaluate "screen" {
  from  = sample.screen
  model = model.m
}
indices "screen" {
  from   = evaluate.screen
  method = "morris"
}
