# The artifacts of this study seed FuzzArtifact: one of each structure, and all small.
input "a" { distribution = uniform(0, 1) }
input "b" { distribution = truncated(normal(2, 1), 1, 4) }
model "m" {
  output "y" { value = exp(a * b) }
}
sample "s" { n = 60 }
evaluate "e" {
  from  = sample.s
  model = model.m
}
fit "plain" {
  from   = evaluate.e
  degree = 2
}
fit "bayes" {
  from   = evaluate.e
  solver = "bayes"
  degree = 2
}
subspace "line" {
  from      = evaluate.e
  dimension = 1
}
fit "ridge" {
  from     = evaluate.e
  subspace = subspace.line
  degree   = 2
}
filter "top" {
  from     = evaluate.e
  side     = "top"
  fraction = 0.5
}
kde "top" { from = filter.top }
fit "tail" {
  from   = filter.top
  degree = 2
}
indices "i" { from = fit.plain }
