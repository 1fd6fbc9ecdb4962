# The cycle time of a piston in a cylinder (Kenett and Zacks), with the sizes of
# Wong, Seshadri and Parks.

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

# Overall: fit a polynomial to 1000 runs and read the indices from it.
sample "train" { n = 1000 }
evaluate "train" {
  from  = sample.train
  model = model.piston
}
fit "global" {
  from   = evaluate.train
  degree = 5
}
indices "global" { from = fit.global }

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
  n        = 500
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.piston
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
