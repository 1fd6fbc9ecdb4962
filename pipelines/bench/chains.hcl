# Chains of four small stages, as in the Snakefile.

variable "chains" { default = 50 }

input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(0, 1) }

model "m" {
  output "y" { value = exp(a) * (1 + b) }
}

sample "s" {
  for_each = range(var.chains)
  n        = 64
}
evaluate "e" {
  for_each = sample.s
  from     = each.value
  model    = model.m
}
fit "f" {
  for_each = evaluate.e
  from     = each.value
  degree   = 3
}
indices "i" {
  for_each = fit.f
  from     = each.value
}
