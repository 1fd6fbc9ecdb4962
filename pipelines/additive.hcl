# Two inputs that matter about equally overall, but not in the tails: x1 drives
# the lowest outputs and x2 the highest. From Wong, Seshadri and Parks.

variable "tail" {
  default     = 0.05
  description = "Share of the outputs that counts as a tail"
}

input "x1" { distribution = uniform(0, 1) }
input "x2" { distribution = uniform(0, 1) }

model "additive" {
  output "y" { value = -x1 * (x1 - 2) + pow(x2, 4) }
}

# Overall: fit a polynomial to 50 runs and read the indices from it.
sample "train" { n = 50 }
evaluate "train" {
  from  = sample.train
  model = model.additive
}
fit "global" {
  from   = evaluate.train
  degree = 4
}
indices "global" { from = fit.global }
indices "skewness" {
  from   = fit.global
  method = "skewness"
}

# Find the tails with the fit, at no cost in model runs.
sample "pool" { n = 100000 }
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

# In each tail: estimate the inputs' distribution, run the model there, and fit again.
kde "tail" {
  for_each = filter.tail
  from     = each.value
}
resample "tail" {
  for_each = kde.tail # filter.tail gives the exact tail in place of the copula
  from     = each.value
  n        = 50
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.additive
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = 4
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
}
