# Water flow through a borehole between two aquifers. Which inputs drive the flow
# overall, and which drive its lowest and highest 5%? The model and the sizes are
# those of Wong, Seshadri and Parks, "Extremum Sensitivity Analysis with
# Polynomial Monte Carlo Filtering".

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

# Overall: fit a polynomial to 700 runs and read the indices from it.
sample "train" { n = 700 }
evaluate "train" {
  from  = sample.train
  model = model.borehole
}
fit "global" {
  from   = evaluate.train
  degree = 4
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
  n        = 1400
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.borehole
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = 5
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
}
