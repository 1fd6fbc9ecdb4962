# The terms of y have variances 3/9, 12/9 and 1/9, so the first-order indices
# are 3/16 and 12/16, and the interaction is 1/16. y ignores the input idle.

variable "pool" { default = 4000 }
variable "tail" { default = 0.1 }
variable "top_degree" { default = 2 }

input "b" { distribution = uniform(-1, 1) }
input "a" { distribution = uniform(-1, 1) }
input "idle" { distribution = uniform(5, 6) }

model "m" {
  output "y" { value = a + 2 * b + a * b }
}

sample "train" { n = 40 }
evaluate "train" {
  from  = sample.train
  model = model.m
}
fit "global" {
  from   = evaluate.train
  degree = 2
}
indices "global" { from = fit.global }

sample "pool" { n = var.pool }
evaluate "pool" {
  from  = sample.pool
  model = fit.global
}
filter "tail" {
  for_each = ["bottom", "top"]
  from     = evaluate.pool
  side     = each.key
  fraction = var.tail
}
kde "tail" {
  for_each = filter.tail
  from     = each.value
}
resample "tail" {
  for_each = kde.tail
  from     = each.value
  n        = 50
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.m
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = each.key == "top" ? var.top_degree : 2
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
}
