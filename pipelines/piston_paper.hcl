# Every comparison that Wong, Seshadri and Parks make on the piston, with their
# sizes and random points. piston.hcl is the short study of the same model.

variable "tail" {
  default     = 0.05
  description = "Share of the outputs that counts as a tail"
}

input "M" {
  distribution = uniform(30, 60)
  unit         = "kg"
  description  = "Piston mass"
}
input "S" {
  distribution = uniform(0.005, 0.020)
  unit         = "m²"
  description  = "Piston surface area"
}
input "V0" {
  distribution = uniform(0.002, 0.010)
  unit         = "m³"
  description  = "Initial gas volume"
}
input "k" {
  distribution = uniform(1000, 5000)
  unit         = "N/m"
  description  = "Spring coefficient"
}
input "P0" {
  distribution = uniform(90000, 110000)
  unit         = "N/m²"
  description  = "Atmospheric pressure"
}
input "Ta" {
  distribution = uniform(290, 296)
  unit         = "K"
  description  = "Ambient temperature"
}
input "T0" {
  distribution = uniform(340, 360)
  unit         = "K"
  description  = "Filling gas temperature"
}

model "piston" {
  let {
    gas = P0 * V0 * Ta / T0
    A   = P0 * S + 19.62 * M - k * V0 / S
    V   = S / (2 * k) * (sqrt(pow(A, 2) + 4 * k * gas) - A)
  }
  output "cycle" {
    value = 2 * pi * sqrt(M / (k + pow(S, 2) * gas / pow(V, 2)))
    unit  = "s"
  }
}

locals {
  runs = {
    poly       = 500
    ridge      = 300
    pool_poly  = 1000
    pool_ridge = 700
    degrees    = 1600
  }
  polynomial_degree = { poly = 4, pool_poly = 5 }
  ridge_degree      = { ridge = 4, pool_ridge = 5 }
  sides             = ["bottom", "top"]
}

sample "train" {
  for_each = local.runs
  n        = each.value
  method   = "random"
}
evaluate "train" {
  for_each = sample.train
  from     = each.value
  model    = model.piston
}
fit "full" {
  for_each = local.polynomial_degree
  from     = evaluate.train[each.key]
  degree   = each.value
}
subspace "ridge" {
  for_each  = local.ridge_degree
  from      = evaluate.train[each.key]
  dimension = 4
  degree    = each.value
}
fit "ridge" {
  for_each = subspace.ridge
  from     = evaluate.train[each.key]
  subspace = each.value
}

# Global indices by a polynomial, by a ridge, and by Monte Carlo on 100,000 runs.
sample "mc" {
  n      = 11111
  method = "saltelli"
  order  = 1
}
evaluate "mc" {
  from  = sample.mc
  model = model.piston
}
indices "global" {
  for_each = { poly = fit.full.poly, ridge = fit.ridge.ridge, mc = evaluate.mc }
  from     = each.value
}
indices "skewness" {
  for_each = { poly = fit.full.poly, ridge = fit.ridge.ridge }
  from     = each.value
  method   = "skewness"
}

# Tails found with the function itself, with a polynomial and with a ridge.
sample "pool" {
  n      = 100000
  method = "random"
}
evaluate "pool" {
  for_each = { func = model.piston, poly = fit.full.pool_poly, ridge = fit.ridge.pool_ridge }
  from     = sample.pool
  model    = each.value
}
filter "tail" {
  for_each = { for p in setproduct(local.sides, ["func", "poly", "ridge"]) : join("_", p) => p }
  from     = evaluate.pool[each.value[1]]
  side     = each.value[0]
  fraction = var.tail
}
kde "tail" {
  for_each = filter.tail
  from     = each.value
}
resample "tail" {
  for_each = kde.tail
  from     = each.value
  n        = 500
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.piston
}

# The appendix checks each tail's fit on runs that it has not seen.
resample "held_out" {
  for_each = kde.tail
  from     = each.value
  n        = 500
}
evaluate "held_out" {
  for_each = resample.held_out
  from     = each.value
  model    = model.piston
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = 4
  validate = evaluate.held_out[each.key]
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
}

# It also moves each degree down and up, on enough runs for the highest.
fit "degree" {
  for_each = [3, 4, 5]
  from     = evaluate.train.degrees
  degree   = each.value
}
indices "degree" {
  for_each = fit.degree
  from     = each.value
}
indices "skewness_degree" {
  for_each = fit.degree
  from     = each.value
  method   = "skewness"
}
resample "tail_degree" {
  for_each = local.sides
  from     = kde.tail["${each.key}_func"]
  n        = 1600
}
evaluate "tail_degree" {
  for_each = resample.tail_degree
  from     = each.value
  model    = model.piston
}
fit "tail_degree" {
  for_each = { for p in setproduct(local.sides, [3, 4, 5]) : join("_", p) => p }
  from     = evaluate.tail_degree[each.value[0]]
  degree   = each.value[1]
}
indices "tail_degree" {
  for_each = fit.tail_degree
  from     = each.value
}
