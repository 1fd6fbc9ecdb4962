# One of each thing that the report's what-if panel computes for itself.
input "load" {
  distribution = lognormal(5.3, 0.1)
  unit         = "N"
  description  = "</script><b>Load</b>"
}
input "depth" { distribution = normal(6, 0.15) }
input "arm" { distribution = uniform(95, 105) }
input "grade" { distribution = discrete([1, 1.05], [0.7, 0.3]) }
correlation {
  inputs = ["load", "arm"]
  rank   = 0.4
}

model "m" {
  let {
    bending = 0.15 * load * arm / pow(depth, 2)
    u       = (load - 201) / 20
    v       = (depth - 6) / 0.15
  }
  output "stress" { value = grade * bending }
  output "drift" { value = max(abs(depth - 6) / 0.15, log(load) - 3, arm > 100 ? 1 : 0) }
  output "stall" { value = load / 20 + (depth > 6.1 ? 8 : 0) }
  # It fails along four separate branches.
  output "margin" {
    value = min(3 + 0.1 * pow(u - v, 2) - abs(u + v) / sqrt(2), 7 / sqrt(2) - abs(u - v))
  }
  output "odd" { value = erf(load / 200) }
}

statistics "rare" {
  from      = model.m
  output    = ["stress", "drift", "odd"]
  above     = { stress = 142, drift = 4 }
  quantiles = [0.001]
}

statistics "branches" {
  from   = model.m
  output = "margin"
  below  = -0.5
}

sample "runs" { n = 64 }
evaluate "runs" {
  from  = sample.runs
  model = model.m
}
subspace "plane" {
  from      = evaluate.runs
  output    = "stress"
  method    = "varpro"
  dimension = 1
  degree    = 2
}
fit "ridge" {
  from     = evaluate.runs
  subspace = subspace.plane
}
statistics "ridge" {
  from  = fit.ridge
  above = 110
}
fit "each" {
  for_each = ["lstsq", "bayes", "network", "kriging"]
  from     = evaluate.runs
  output   = "stress"
  solver   = each.value
}
statistics "each" {
  for_each = ["lstsq", "bayes", "network", "kriging"]
  from     = fit.each[each.value]
  above    = 120
}
fit "jump" {
  from   = evaluate.runs
  output = "stall"
  solver = "auto"
}
statistics "jump" {
  from  = fit.jump
  below = 19
}
