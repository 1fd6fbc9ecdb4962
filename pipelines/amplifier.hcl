# The bass gain of a common-emitter amplifier, simulated by ngspice. Which part
# tolerances set its spread, and which matter among the weakest and the strongest
# boards? Needs ngspice on the PATH; add --executor slurm to run it on a cluster.

variable "tail" {
  default     = 0.05
  description = "Share of the outputs that counts as a tail"
}

input "r1" {
  distribution = uniform(44650, 49350)
  unit         = "Ω"
  description  = "Upper bias resistor, 47k ± 5%"
}
input "r2" {
  distribution = uniform(9500, 10500)
  unit         = "Ω"
  description  = "Lower bias resistor, 10k ± 5%"
}
input "rc" {
  distribution = uniform(3705, 4095)
  unit         = "Ω"
  description  = "Collector resistor, 3.9k ± 5%"
}
input "re" {
  distribution = uniform(44.65, 49.35)
  unit         = "Ω"
  description  = "Unbypassed emitter resistor, 47 ± 5%"
}
input "ce" {
  distribution = uniform(26.4e-6, 49.5e-6)
  unit         = "F"
  description  = "Electrolytic bypass capacitor, 33µ −20% +50%"
}
input "beta" {
  distribution = uniform(110, 450)
  description  = "Current gain of the transistor"
}

model "amplifier" {
  command   = ["ngspice", "-n", "-b", "amplifier.cir"] # -n: ignore the user's .spiceinit
  templates = { "amplifier.cir" = "amplifier.cir.tpl" }
  timeout   = "1m"

  output "gain" {
    pattern = "gain\\s*=\\s*(\\S+)"
    unit    = "dB"
  }
}

# Read only under --executor slurm. A run is quick, so a task takes many.
executor "slurm" {
  time            = "10m"
  memory          = "200M"
  points_per_task = 50
}

# Overall: fit a polynomial to 200 runs and read the indices from it.
sample "train" { n = 200 }
evaluate "train" {
  from  = sample.train
  model = model.amplifier
}
fit "global" {
  from   = evaluate.train
  degree = 3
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

# In each tail: estimate the inputs' distribution, simulate there, and fit again.
kde "tail" {
  for_each = filter.tail
  from     = each.value
}
resample "tail" {
  for_each = kde.tail
  from     = each.value
  n        = 200
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.amplifier
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = 3
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
}
