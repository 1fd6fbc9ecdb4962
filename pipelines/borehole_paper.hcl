# Every comparison that Wong, Seshadri and Parks make on the borehole, with their
# sizes and random points. borehole.hcl is the short study of the same model.

variable "tail" {
  default     = 0.05
  description = "Share of the outputs that counts as a tail"
}

input "rw" {
  distribution = normal(0.10, 0.0161812)
  unit         = "m"
  description  = "Radius of the borehole"
}
input "r" {
  distribution = uniform(100, 50000)
  unit         = "m"
  description  = "Radius of influence"
}
input "Tu" {
  distribution = uniform(63070, 115600)
  unit         = "m²/yr"
  description  = "Transmissivity of the upper aquifer"
}
input "Hu" {
  distribution = uniform(990, 1110)
  unit         = "m"
  description  = "Head of the upper aquifer"
}
input "Tl" {
  distribution = uniform(63.1, 116)
  unit         = "m²/yr"
  description  = "Transmissivity of the lower aquifer"
}
input "Hl" {
  distribution = uniform(700, 820)
  unit         = "m"
  description  = "Head of the lower aquifer"
}
input "L" {
  distribution = uniform(1120, 1680)
  unit         = "m"
  description  = "Length of the borehole"
}
input "Kw" {
  distribution = uniform(1500, 15000)
  unit         = "m/yr"
  description  = "Hydraulic conductivity of the borehole"
}

model "borehole" {
  let {
    reach = log(r / rw)
    drag  = 1 + 2 * L * Tu / (reach * pow(rw, 2) * Kw) + Tu / Tl
  }
  output "flow" {
    value = 2 * pi * Tu * (Hu - Hl) / (reach * drag)
    unit  = "m³/yr"
  }
}

locals {
  runs = {
    poly       = 300
    ridge      = 150
    pool_poly  = 700
    pool_ridge = 400
    degrees    = 1000
  }
  polynomial_degree = { poly = 3, pool_poly = 4 }
  ridge_degree      = { ridge = 3, pool_ridge = 4 }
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
  model    = model.borehole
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
  n      = 10000
  method = "saltelli"
  order  = 1
}
evaluate "mc" {
  from  = sample.mc
  model = model.borehole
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
  for_each = { func = model.borehole, poly = fit.full.pool_poly, ridge = fit.ridge.pool_ridge }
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
  n        = 1400
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.borehole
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
  model    = model.borehole
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = 5
  validate = evaluate.held_out[each.key]
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
}

# It also moves each degree down and up, on enough runs for the highest.
fit "degree" {
  for_each = [2, 3, 4]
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
  n        = 3500
}
evaluate "tail_degree" {
  for_each = resample.tail_degree
  from     = each.value
  model    = model.borehole
}
fit "tail_degree" {
  for_each = { for p in setproduct(local.sides, [4, 5, 6]) : join("_", p) => p }
  from     = evaluate.tail_degree[each.value[0]]
  degree   = each.value[1]
}
indices "tail_degree" {
  for_each = fit.tail_degree
  from     = each.value
}
